/** One repository's own S3 settings, which come before the environment's. */
export interface S3Options {
  endpoint?: string;
  region?: string;
  /** In `~/.aws`. Its credentials are used even where the environment holds others. */
  profile?: string;
  /** For packs, such as `STANDARD_IA`. */
  storageClass?: string;
  /** `auto`, `path` or `virtual`. */
  addressingStyle?: string;
}

export interface StorageOptions {
  /** Where AWS, SSH and time-out settings are looked up. Defaults to the process's. */
  env?: NodeJS.ProcessEnv;
  s3?: S3Options;
  /** A shell command that serves an `rclone:` address. It comes before HOLDFAST_RCLONE_COMMAND. */
  rcloneCommand?: string;
  sshKey?: string;
  sshKnownHosts?: string;
  /** Bytes a second. */
  limitUpload?: number;
  /** Bytes a second. */
  limitDownload?: number;
}
