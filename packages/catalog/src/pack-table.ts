import type { Connection } from './connection.js';

export type PackKind = 'data' | 'tree';

/** A reference is a chunk's 32-byte id, then its length as a little-endian 32-bit number. */
export const ID_BYTES = 32;
export const REF_BYTES = 36;

export interface BlockContents {
  offset: number;
  length: number;
  /** The references of the block's chunks, in order. */
  refs: Buffer;
}

export interface PackContents {
  kind: PackKind;
  blocks: BlockContents[];
}

export interface PackRow {
  id: string;
  /** Null while the pack's contents are unknown. */
  kind: PackKind | null;
  size: number;
  /** Null until a listing has shown it. */
  modified: number | null;
  /** 0 for a pack that may be damaged. It is still tried for reading, but no backup relies on it. */
  sound: 0 | 1;
  indexFile: string | null;
}

const COLUMNS = 'id, kind, size, modified, sound, index_file AS indexFile';

/** Which packs and index files exist. */
export class PackTable {
  readonly #c: Connection;

  constructor(connection: Connection) {
    this.#c = connection;
  }

  /** Changes whenever chunks may have been lost. */
  epoch(): string {
    return this.#c.sql<string>('SELECT value FROM epoch').pluck().get()!;
  }

  all(): PackRow[] {
    return this.#c.sql<PackRow>(`SELECT ${COLUMNS} FROM packs ORDER BY num`).all();
  }

  get(id: string): PackRow | undefined {
    return this.#c.sql<PackRow>(`SELECT ${COLUMNS} FROM packs WHERE id = ?`).get(id);
  }

  /** Records a pack. One whose contents are known already is left as it is. */
  add(pack: Omit<PackRow, 'kind'>, contents: PackContents | undefined): void {
    this.#c.write(() => {
      const num = this.#c
        .sql<number>(
          `INSERT INTO packs (id, kind, size, modified, sound, index_file)
           VALUES (:id, :kind, :size, :modified, :sound, :indexFile)
           ON CONFLICT (id) DO UPDATE SET kind = excluded.kind WHERE kind IS NULL RETURNING num`,
        )
        .pluck()
        .get({ ...pack, kind: contents?.kind ?? null });
      if (num !== undefined) for (const block of contents?.blocks ?? []) this.#addBlock(num, block);
    });
  }

  #addBlock(pack: number, { offset, length, refs }: BlockContents): void {
    const spans: number[] = [];
    let raw = 0;
    for (let at = 0; at < refs.length; at += REF_BYTES) {
      const size = refs.readUInt32LE(at + ID_BYTES);
      // Both fit 26 bits, and one number each makes the whole block a single statement.
      spans.push(raw * 2 ** 26 + size);
      raw += size;
    }
    const block = this.#c
      .sql('INSERT INTO blocks (pack, offset, length, raw_length) VALUES (?, ?, ?, ?)')
      .run(pack, offset, length, raw).lastInsertRowid;
    this.#c
      .sql(
        `INSERT OR IGNORE INTO chunks
         SELECT substr(?, key * ${REF_BYTES} + 1, ${ID_BYTES}), ?, value >> 26, value & 0x3ffffff FROM json_each(?)`,
      )
      .run(refs, block, `[${spans}]`);
  }

  /**
   * Forgets packs. `dead` says that no snapshot needs anything that only they hold, which spares the next backup from
   * looking up every chunk again.
   */
  remove(ids: readonly string[], { dead = false } = {}): void {
    if (ids.length === 0) return;
    const list = JSON.stringify(ids);
    const packs = 'SELECT num FROM packs WHERE id IN (SELECT value FROM json_each(?))';
    this.#c.write(() => {
      this.#c.sql(`DELETE FROM chunks WHERE block IN (SELECT num FROM blocks WHERE pack IN (${packs}))`).run(list);
      this.#c.sql(`DELETE FROM blocks WHERE pack IN (${packs})`).run(list);
      const { changes } = this.#c.sql(`DELETE FROM packs WHERE num IN (${packs})`).run(list);
      if (changes > 0 && !dead) this.#nextEpoch();
    });
  }

  setListed(id: string, size: number, modified: number): void {
    this.#c.sql('UPDATE packs SET size = ?, modified = ? WHERE id = ?').run(size, modified, id);
  }

  setSound(id: string, sound: boolean): void {
    this.#c.write(() => {
      const flag = Number(sound);
      const { changes } = this.#c.sql('UPDATE packs SET sound = ? WHERE id = ? AND sound != ?').run(flag, id, flag);
      if (changes > 0 && !sound) this.#nextEpoch();
    });
  }

  indexFiles(): string[] {
    return this.#c.sql<string>('SELECT id FROM index_files').pluck().all();
  }

  addIndexFile(id: string, packs: readonly string[]): void {
    this.#c.write(() => {
      this.#c.sql('INSERT OR IGNORE INTO index_files VALUES (?)').run(id);
      for (const pack of packs) this.#c.sql('UPDATE packs SET index_file = ? WHERE id = ?').run(id, pack);
    });
  }

  removeIndexFiles(ids: readonly string[]): void {
    if (ids.length === 0) return;
    const list = JSON.stringify(ids);
    this.#c.write(() => {
      this.#c.sql('DELETE FROM index_files WHERE id IN (SELECT value FROM json_each(?))').run(list);
      this.#c.sql('UPDATE packs SET index_file = NULL WHERE index_file IN (SELECT value FROM json_each(?))').run(list);
    });
  }

  #nextEpoch(): void {
    this.#c.sql('UPDATE epoch SET value = hex(randomblob(8))').run();
  }
}
