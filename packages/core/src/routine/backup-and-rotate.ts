import { isCorruption } from '@holdfast/catalog';
import type { Repository } from '@holdfast/repository';
import { shortId } from '@holdfast/repository';
import { HoldfastError, toHoldfastError } from '@holdfast/system';
import type { BackupOptions, BackupResult } from '../backup/options.js';
import { finishForgetting } from '../rotation/forget.js';
import { checkKeepPolicy, type KeepPolicy } from '../rotation/policy.js';
import { applyPolicy, type RotationResult } from '../rotation/rotate.js';
import { backup } from './backup.js';

export interface RotatingBackupOptions extends BackupOptions {
  keep?: KeepPolicy | undefined;
}

export interface RotatingBackupResult extends BackupResult {
  /** Absent without a policy, and after a dry run. */
  rotation?: RotationResult;
}

/** Takes a snapshot, and once that is durable rotates its set. */
export async function backupAndRotate(
  repository: Repository,
  options: RotatingBackupOptions,
): Promise<RotatingBackupResult> {
  const { keep, signal, onProgress, onWarning } = options;
  if (keep) checkKeepPolicy(keep);
  const result = await backup(repository, options);
  const { snapshot, name } = result;
  if (!keep || snapshot === null) return result;
  try {
    const operation = { signal, onProgress, onWarning };
    const { kept, removed } = await applyPolicy(repository, { ...operation, keep, name }, snapshot);
    const forgotten = await finishForgetting(repository, removed, { ...operation, prune: removed.length > 0 });
    const warnings = [...result.warnings, ...forgotten.warnings];
    if (forgotten.pruneSkipped?.code === 'damaged') {
      warnings.push({ path: '', message: `${forgotten.pruneSkipped.message} ${forgotten.pruneSkipped.hint}` });
      onWarning?.(warnings.at(-1)!);
    }
    return { ...result, warnings, rotation: { kept, ...forgotten } };
  } catch (cause) {
    // Passed on as it is, a corrupt catalog would have the backup run again, perhaps on a stream that is used up.
    const { code, message, hint } = toHoldfastError(cause);
    const next = isCorruption(cause) ? 'Run `holdfast catalog rebuild`.' : hint;
    const account = `Snapshot ${shortId(snapshot)} is stored, but its rotation did not finish. ${message}`;
    throw new HoldfastError(code, account, next, { cause });
  }
}
