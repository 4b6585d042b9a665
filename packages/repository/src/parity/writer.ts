import type { Catalog } from '@holdfast/catalog';
import type { Storage } from '@holdfast/storage';
import { objectId, packKey } from '../format/layout.js';
import { putObject, type UploadOptions } from '../objects/objects.js';
import { PARITY_ROWS } from './field.js';
import { Grid } from './grid.js';
import {
  capacityOf,
  columnsFor,
  type GroupMember,
  groupKey,
  MAX_MEMBERS,
  type ParityGroup,
  SLICE,
  slicesIn,
  slotsOf,
  USUAL_COLUMNS,
} from './group.js';
import { type Parity, readIfSound } from './parity.js';
import type { SliceSums } from './slice-sums.js';
import { addSpares } from './spares.js';

/** Packs are held back until there is this much, so that a small backup gets a grid that is cut to its size. */
const HELD_BYTES = 16 * 1024 * 1024;

interface Protected {
  readonly storage: Storage;
  readonly parity: Parity;
  readonly catalog: Catalog;
  readonly notice: (message: string) => void;
}

/** Stores the parity of the packs in a grid, and empties that. */
export async function storeGroup(
  repository: Protected,
  grid: Grid,
  { signal, verify }: UploadOptions,
): Promise<ParityGroup> {
  const bytes = grid.finish();
  const id = objectId(bytes);
  if (verify) await putObject(repository, groupKey(id), bytes, { signal, verify, sha256: id });
  else await repository.storage.put(groupKey(id), bytes, { signal, sha256: id });
  const group = { id, size: bytes.length, columns: grid.columns, members: grid.members };
  repository.parity.note(group);
  grid.clear();
  return group;
}

/** Works out parity as packs go by, if the repository has it. It only ever adds objects. */
export class ParityWriter {
  readonly #repository: Protected;
  readonly #options: UploadOptions;
  readonly #onStored: (bytes: number) => void;
  #held: (GroupMember & { bytes: Buffer })[] = [];
  #grid: Grid | undefined;
  #turn: Promise<void> = Promise.resolve();
  #isFirst = true;
  /** Whether packs have been left without parity, and that has been said. */
  #gaveUp = false;

  constructor(repository: Protected, options: UploadOptions, onStored: (bytes: number) => void) {
    this.#repository = repository;
    this.#options = options;
    this.#onStored = onStored;
  }

  /** Whether packs are known to need parity. */
  get isAtWork(): boolean {
    return this.#grid !== undefined;
  }

  /** Takes a pack that is durable. Its bytes may be reused once this has settled. */
  add(id: string, bytes: Buffer, sums?: SliceSums): Promise<void> {
    return this.#inTurn((percent) => this.#add(id, bytes, percent, sums));
  }

  /** Leaves every pack that a snapshot could rest on with parity, and every key, snapshot and pin with a spare. */
  finish(): Promise<void> {
    return this.#inTurn(async (percent) => {
      const { storage, parity } = this.#repository;
      if (!this.#gaveUp) await this.#catchUp(percent);
      if (this.#isFirst) await addSpares(storage, parity, this.#options.signal);
      this.#isFirst = false;
      if (this.#held.length > 0) this.#open(columnsFor(this.#held, percent));
      await this.#close();
    });
  }

  #inTurn(work: (percent: number) => Promise<void>): Promise<void> {
    this.#turn = this.#turn.then(async () => {
      const { percent } = await this.#repository.parity.known(this.#options.signal);
      if (percent) await work(percent);
    });
    return this.#turn;
  }

  async #add(id: string, bytes: Buffer, percent: number, sums?: SliceSums): Promise<void> {
    const member = { id, size: bytes.length };
    if (this.#grid && !fits(this.#grid, member, percent)) await this.#close();
    if (!this.#grid?.members.length) {
      const waiting = [...this.#held, member];
      if (slotsOf(waiting) * SLICE < HELD_BYTES && waiting.length < MAX_MEMBERS) {
        this.#held.push({ ...member, bytes: Buffer.from(bytes) });
        return;
      }
      this.#open(Math.max(USUAL_COLUMNS, this.#grid?.columns ?? 0, columnsFor(waiting, percent)));
    }
    this.#grid!.addPack(id, bytes, sums);
  }

  #open(columns: number): void {
    if (this.#grid?.columns !== columns) this.#grid = new Grid(columns);
    for (const { id, bytes } of this.#held.splice(0)) this.#grid.addPack(id, bytes);
  }

  async #close(): Promise<void> {
    if (this.#grid?.members.length)
      this.#onStored((await storeGroup(this.#repository, this.#grid, this.#options)).size);
  }

  /** A run that was killed, or an older release, leaves packs with no parity, and this run may have reused them. */
  async #catchUp(percent: number): Promise<void> {
    const { storage, parity, catalog, notice } = this.#repository;
    const { signal } = this.#options;
    const bare = async (): Promise<GroupMember[]> => {
      const call = catalog.packs.rollCall();
      const cover = (members: readonly GroupMember[]) => call.tick(members.map(({ id }) => id));
      await parity.eachGroup(await parity.known(signal), { signal }, ({ members }) => cover(members));
      cover([...this.#held, ...(this.#grid?.members ?? [])]);
      return call
        .absent()
        .flatMap((id) => catalog.packs.get(id) ?? [])
        .filter(({ sound }) => sound);
    };
    if ((await bare()).length === 0) return;
    // Another backup may have been at work on them.
    await parity.look(signal);
    const packs = await bare();
    // More than killed runs leave is a download that should be asked for.
    const affordable = slotsOf(packs) <= 2 * capacityOf(USUAL_COLUMNS, Math.min(percent, 5));
    let left = packs.length;
    for (const { id } of affordable ? packs : []) {
      const bytes = await readIfSound(storage, packKey(id), signal);
      if (!bytes) continue;
      await this.#add(id, bytes, percent);
      left--;
    }
    this.#gaveUp = left > 0;
    if (left > 0) notice(`Some packs that were stored earlier (${left}) have no parity. Run \`holdfast protect\`.`);
  }
}

function fits({ columns, members, slots }: Grid, { size }: GroupMember, percent: number): boolean {
  const count = slicesIn(size);
  return (
    members.length < MAX_MEMBERS && count <= PARITY_ROWS * columns && slots + count <= capacityOf(columns, percent)
  );
}
