import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PackRow } from '@holdfast/catalog';
import { tocOf } from '../check/inspect-pack.js';
import { readPack } from '../check/read-pack.js';
import { objectId, packKey } from '../format/layout.js';
import { LENGTH_BYTES } from '../format/pack.js';
import { SEAL_OVERHEAD } from '../format/seal.js';
import { type OpenChunk, openBlock } from '../packing/open-block.js';
import type { Census } from '../prune/census.js';
import type { PackLedger } from '../prune/pack-ledger.js';
import { Repacker } from '../prune/repacker.js';
import { breather } from '../threads/parallel.js';
import { keepOriginal } from './set-aside.js';
import type { RepairRun } from './small-objects.js';

/** Bytes that are not a block can still look like the start of one. Trying those may cost this many passes over a pack. */
const MAX_SEARCH_PASSES = 64;

interface GoodBlock {
  sealed: Buffer;
  chunks: OpenChunk[];
}

/** Finds blocks with no table of contents: each follows its length and starts with the version of its seal. */
function* searchBlocks(master: Buffer, pack: Buffer): Generator<GoodBlock> {
  let allowance = MAX_SEARCH_PASSES * pack.length;
  for (let at = pack.indexOf(1, LENGTH_BYTES); at !== -1 && allowance > 0; at = pack.indexOf(1, at + 1)) {
    const length = pack.readUInt32LE(at - LENGTH_BYTES);
    if (length < SEAL_OVERHEAD || at + length > pack.length) continue;
    const sealed = pack.subarray(at, at + length);
    const chunks = openBlock(master, sealed);
    if (chunks) {
      yield { sealed, chunks };
      at += length;
    } else allowance -= Math.max(length, 4096);
  }
}

function* goodBlocks(master: Buffer, pack: Buffer, spans: { offset: number; length: number }[]): Generator<GoodBlock> {
  if (spans.length === 0) yield* searchBlocks(master, pack);
  for (const { offset, length } of spans) {
    const sealed = pack.subarray(offset, offset + length);
    const chunks = openBlock(master, sealed);
    if (chunks) yield { sealed, chunks };
  }
}

/** This machine's copy of a tree pack, if it has one that is whole. */
function cachedCopy({ repository: { trees } }: RepairRun, id: string): Buffer | undefined {
  const bytes = trees.cache.has(id) ? readFileSync(join(trees.cache.folder, id)) : undefined;
  return bytes && objectId(bytes) === id ? bytes : undefined;
}

/** Copies the good blocks of a damaged pack into a new one. The caller then retires it. */
export async function salvagePack(run: RepairRun, census: Census, ledger: PackLedger, pack: PackRow): Promise<void> {
  const { repository, signal } = run;
  const { storage, master } = repository;
  const original = await readPack(storage, pack.id, pack.size, signal);
  const cached = cachedCopy(run, pack.id);
  const bytes = cached ?? original;
  const toc = tocOf(master, bytes);
  const spans = toc?.blocks ?? census.usage.blocksOf(pack.id);
  // Readers find a chunk in a pack of either kind, so a wrong guess costs only a slower read.
  const origin = { kind: toc?.kind ?? pack.kind ?? 'data', level: toc?.level };
  const repacker = new Repacker(master, ledger);
  const breathe = breather(signal);
  let saved = 0;
  for (const { sealed, chunks } of goodBlocks(master, bytes, spans)) {
    await repacker.add(origin, chunks, sealed);
    await breathe();
    saved++;
  }
  await repacker.flush();
  await keepOriginal(storage, packKey(pack.id), original, signal);
  const count = spans.length > 0 ? `${saved} of ${spans.length}` : saved;
  run.did(`Salvaged the good blocks (${count}) of ${packKey(pack.id)}${cached ? " from this machine's copy" : ''}.`);
}
