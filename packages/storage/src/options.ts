export interface StorageOptions {
  /** Where AWS, SSH and time-out settings are looked up. Defaults to the process's. */
  env?: NodeJS.ProcessEnv;
  sshKey?: string;
  sshKnownHosts?: string;
  /** Bytes a second. */
  limitUpload?: number;
  /** Bytes a second. */
  limitDownload?: number;
}
