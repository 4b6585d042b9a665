import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { selectionOf } from '../diff/selection.js';
import { recordInHistory } from '../history/update.js';
import { foldersUnder } from '../machine/folders.js';
import { ticking } from '../operation.js';
import { Draft } from '../repository/draft.js';
import { withRepository } from '../repository/open.js';
import type { Repository } from '../repository/repository.js';
import { guard } from '../rotation/guard.js';
import { newestSnapshot } from '../snapshots/select.js';
import { isoWithOffset } from '../snapshots/time.js';
import type { BackupOptions, BackupResult } from './options.js';
import { toRequest } from './request.js';
import { emptyTally } from './scan/jobs.js';
import { storeStream } from './stream.js';
import { Walk, type Walked } from './walk.js';

/** Takes a snapshot. When this resolves, the snapshot is durable and holds everything that no warning names. */
export async function backup(repository: Repository, options: BackupOptions): Promise<BackupResult> {
  const started = performance.now();
  const { signal, verify, wait, stdin, dryRun } = options;
  const request = toRequest(options);
  const { name, sources } = request;
  const time = request.time ?? isoWithOffset(repository.clock.now());

  // Declared first so that it closes last: the lease must outlive the workers and their uploads.
  const held: { draft?: Draft } = {};
  await using _draft = { [Symbol.asyncDispose]: async () => held.draft?.[Symbol.asyncDispose]() };
  await using walk = stdin ? undefined : new Walk(repository, request, options);
  let phase = 'backing up';
  let streamed = 0;
  using _progress = ticking(options, () => ({ phase, ...(walk?.progress() ?? { bytes: streamed }) }));

  if (dryRun) await repository.refresh(signal);
  else held.draft = await Draft.begin(repository, { operation: 'backup', signal, verify, wait, full: options.full });
  const { draft } = held;
  const previous = newestSnapshot(repository, name, Date.parse(time));

  const fromStream = async (): Promise<Walked> => {
    const tally = { ...emptyTally(), [previous ? 'changed' : 'new']: 1 };
    const path = sources.named[0]!;
    const root = draft
      ? await storeStream(repository, draft, path, options, (count) => (streamed += count))
      : { refs: Buffer.alloc(0), files: 1, folders: 0, bytes: 0 };
    if (draft && root.bytes === 0) {
      tally.warnings.push({ path, message: 'Standard input was empty. Did the command that feeds it fail?' });
      options.onWarning?.(tally.warnings[0]!);
    }
    return { root, tally, bytesRead: streamed, missing: [] };
  };
  const { root, tally, bytesRead, missing, basis } = await (walk ? walk.run(draft, previous) : fromStream());
  const { warnings, notes, ...files } = tally;
  const result: BackupResult = {
    snapshot: null,
    name,
    time,
    files,
    folders: root.folders,
    bytes: root.bytes,
    bytesRead,
    bytesStored: 0,
    seconds: 0,
    warnings,
    notes,
  };

  if (draft) {
    phase = 'finishing';
    // The workers' memory is given back while the last packs are written.
    void walk?.[Symbol.asyncDispose]();
    const record = await draft.settle({
      ...root,
      name,
      time,
      sources: [...new Set([...sources.named, ...sources.present])],
      tags: [...new Set(options.tags)],
      warnings,
      ...(missing.length > 0 && { missingSources: missing }),
      ...(stdin ? { stdin: true } : selectionOf(options)),
    });
    // The pin goes first: a crash between the two must not leave the new snapshot without the alarm.
    if (previous)
      await guard(repository, previous, record, result, {
        ...options,
        inPlace: basis === previous.id ? files.unchanged : 0,
      });
    const { id, size } = await draft.commit(record);
    result.snapshot = id;
    result.bytesStored = record.bytesStored + size;
    walk?.remember(id, draft.epoch);
    await recordInHistory(repository, id, signal);
  }
  return { ...result, seconds: (performance.now() - started) / 1000 };
}

/** A dry run for a repository that does not exist yet. */
export async function previewFirstBackup(options: BackupOptions): Promise<BackupResult> {
  const home = mkdtempSync(join(tmpdir(), 'holdfast-'));
  const folders = foldersUnder(home);
  try {
    const scratch = {
      location: folders.data,
      folders,
      password: 'nothing is stored',
      scryptCost: { N: 2, r: 1, p: 1 },
    };
    return await withRepository({ ...scratch, create: 'always' }, (repository) =>
      backup(repository, { ...options, dryRun: true }),
    );
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
