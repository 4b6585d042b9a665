import type { JobRecord, Repository, Snapshot, SnapshotRecord } from '@holdfast/repository';
import { Draft, isoWithOffset, lineageOf, upToNow } from '@holdfast/repository';
import { ticking } from '@holdfast/system';
import { futureDatedAmong, leftAlone } from '../alarms/remarks.js';
import { recordInHistory } from '../history/update.js';
import { selectionOf } from '../source/selection.js';
import { findLastCopies } from './last-copies.js';
import type { BackupOptions, BackupResult } from './options.js';
import { toRequest } from './request.js';
import { emptyTally } from './scan/jobs.js';
import { storeStream } from './stream.js';
import { Walk, type Walked } from './walk.js';

/** A snapshot whose data is stored, and whose record is about to be. */
export interface Settled {
  previous: Snapshot;
  record: SnapshotRecord;
  result: BackupResult;
  /** How many files are known to be as they were in the previous snapshot. */
  inPlace: number;
}

/** `judge` sees each snapshot but a set's first before it is committed, and may add to its record and the result. */
export async function takeSnapshot(
  repository: Repository,
  options: BackupOptions & { job?: JobRecord | undefined },
  judge: (settled: Settled) => Promise<void>,
): Promise<BackupResult> {
  const started = performance.now();
  const { signal, verify, wait, stdin, dryRun } = options;
  const request = toRequest(options);
  const { name, host, sources } = request;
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
  const earlier = lineageOf(repository, request);
  const lineage = upToNow(repository, earlier);
  // A clock that is far behind must not switch the guard off.
  const previous =
    lineage.findLast((one) => Date.parse(one.time) <= Date.parse(time)) ?? (request.time ? undefined : lineage.at(-1));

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
  const { root, tally, bytesRead, missing, basis, entries } = await (walk ? walk.run(draft, previous) : fromStream());
  const { warnings, notes, ...files } = tally;
  notes.unshift(
    ...futureDatedAmong(earlier, repository.clock.now()),
    ...leftAlone(repository, { name, host, sources: sources.named }),
  );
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
    ...(entries && { entries }),
  };

  if (draft) {
    phase = 'finishing';
    // The workers' memory is given back while the last packs are written.
    void walk?.[Symbol.asyncDispose]();
    const record = await draft.settle({
      ...root,
      name,
      host,
      time,
      ...(previous && { previousTime: previous.time }),
      sources: [...new Set([...sources.named, ...sources.present])],
      tags: [...new Set(options.tags)],
      warnings,
      ...(options.job && { job: options.job }),
      ...(missing.length > 0 && { missingSources: missing }),
      ...(stdin
        ? { stdin: true }
        : selectionOf({ ...options, excludes: request.excludes.flatMap(([, readings]) => readings) })),
    });
    if (previous && record.warningCount > 0) {
      // Future-dated snapshots come last in the search, as they do everywhere.
      const holders = await findLastCopies(
        repository,
        record,
        warnings,
        [...earlier.slice(lineage.length), ...lineage],
        signal,
      );
      record.lastCopies = holders.map((one) => ({ time: one.time, created: one.created }));
    }
    if (previous) await judge({ previous, record, result, inPlace: basis === previous.id ? files.unchanged : 0 });
    const { id, size } = await draft.commit(record);
    result.snapshot = id;
    result.bytesStored = record.bytesStored + size;
    walk?.remember(id, draft.epoch);
    await recordInHistory(repository, id, signal);
  }
  return { ...result, seconds: (performance.now() - started) / 1000 };
}
