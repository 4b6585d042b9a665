import type { Catalog } from './catalog.js';
import type { Connection } from './connection.js';
import { ID_BYTES, type PackKind, REF_BYTES } from './pack-table.js';

export interface PackUsage {
  id: string;
  kind: PackKind | null;
  size: number;
  sound: 0 | 1;
  /** The part of it that is needed, from 0 to 1. Within a block, chunks count by their plain size. */
  share: number;
}

export interface BlockSpan {
  num: number;
  offset: number;
  length: number;
}

const BATCH_BYTES = 131_072 * REF_BYTES;
const IN_LIST = 'IN (SELECT value FROM json_each(?))';

const SCHEMA = `
  CREATE TABLE needed (id BLOB PRIMARY KEY, length BLOB) WITHOUT ROWID;
  CREATE TABLE visited (tree BLOB PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE verdicts (tree BLOB PRIMARY KEY, losses INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE bad_blocks (num INTEGER PRIMARY KEY);
  CREATE TABLE keepers (block INTEGER, id BLOB, length INTEGER, copies INTEGER, PRIMARY KEY (block, id)) WITHOUT ROWID;
  CREATE TABLE pack_ranks (pack INTEGER PRIMARY KEY, rank REAL NOT NULL);
`;

/** Which chunks the snapshots need, and where. It adds its tables to a scratch catalog. */
export class ChunkUsage {
  readonly #c: Connection;
  readonly #batch = Buffer.allocUnsafeSlow(BATCH_BYTES);
  #filled = 0;

  constructor(scratch: Catalog) {
    this.#c = scratch.connection;
    this.#c.db.exec(SCHEMA);
  }

  /** True the first time that a tree is met. */
  visit(tree: Buffer): boolean {
    // A commit for each would cost more than reading the tree does.
    if (!this.#c.db.inTransaction) this.#c.db.exec('BEGIN');
    return this.#c.sql('INSERT OR IGNORE INTO visited VALUES (?)').run(tree).changes > 0;
  }

  need(refs: Buffer): void {
    for (let at = 0; at < refs.length; ) {
      const copied = refs.copy(this.#batch, this.#filled, at);
      at += copied;
      this.#filled += copied;
      if (this.#filled === BATCH_BYTES) this.flush();
    }
  }

  /** Call it after the last `need`. An id of zeros is a hole, which is stored nowhere. */
  flush(): void {
    if (this.#c.db.inTransaction) this.#c.db.exec('COMMIT');
    if (this.#filled === 0) return;
    this.#c
      .sql(
        `WITH RECURSIVE batch (at) AS (SELECT 1 UNION ALL SELECT at + ${REF_BYTES} FROM batch WHERE at + ${REF_BYTES} < :bytes)
         INSERT OR IGNORE INTO needed
         SELECT substr(:refs, at, ${ID_BYTES}) AS id, substr(:refs, at + ${ID_BYTES}, 4) FROM batch
         WHERE id != zeroblob(${ID_BYTES}) ORDER BY id`,
      )
      .run({ refs: this.#batch.subarray(0, this.#filled), bytes: this.#filled });
    this.#filled = 0;
  }

  /** Lets a tree be met for the first time again. */
  unvisit(tree: Buffer): void {
    this.#c.sql('DELETE FROM visited WHERE tree = ?').run(tree);
  }

  /** From here on, a chunk that comes to be needed counts as late. */
  markLateNeeds(): void {
    this.#c.db.exec(`
      CREATE TABLE late (id BLOB PRIMARY KEY) WITHOUT ROWID;
      CREATE TRIGGER note_late AFTER INSERT ON needed BEGIN INSERT INTO late VALUES (new.id); END;
    `);
  }

  /** The packs that hold any copy of a late chunk. */
  packsNeededLate(): Set<string> {
    const query = `SELECT DISTINCT p.id FROM late l CROSS JOIN chunks c ON c.id = l.id
      CROSS JOIN blocks b ON b.num = c.block CROSS JOIN packs p ON p.num = b.pack`;
    return new Set(this.#c.sql<string>(query).pluck().all());
  }

  markBad(block: number): void {
    this.#c.sql('INSERT OR IGNORE INTO bad_blocks VALUES (?)').run(block);
  }

  /** Forgets the chunks of the bad blocks, so that no reader is sent there. */
  dropBadBlocks(): void {
    if (!this.#c.sql('SELECT 1 FROM bad_blocks').get()) return;
    this.#c.db.exec('DELETE FROM chunks WHERE block IN bad_blocks; DELETE FROM bad_blocks');
  }

  countMissing(): number {
    return this.#c
      .sql<number>('SELECT count(*) FROM needed n WHERE NOT EXISTS (SELECT 1 FROM chunks WHERE id = n.id)')
      .pluck()
      .get()!;
  }

  /** The references of needed chunks that no pack holds, a page at a time. */
  *missing(): Generator<Buffer> {
    for (let after: Buffer = Buffer.alloc(0); ; ) {
      const page = this.#c
        .sql<[Buffer, Buffer]>(
          'SELECT id, length FROM needed n WHERE id > ? AND NOT EXISTS (SELECT 1 FROM chunks WHERE id = n.id) ORDER BY id LIMIT 16384',
        )
        .raw()
        .all(after);
      if (page.length === 0) return;
      after = page.at(-1)![0];
      yield Buffer.concat(page.flat());
    }
  }

  has(id: Buffer): boolean {
    return this.#c.sql('SELECT 1 FROM chunks WHERE id = ?').get(id) !== undefined;
  }

  /** How many paths beneath a tree were found to be lost, if it has been judged. */
  verdict(tree: Buffer): number | undefined {
    return this.#c.sql<number>('SELECT losses FROM verdicts WHERE tree = ?').pluck().get(tree);
  }

  setVerdict(tree: Buffer, losses: number): void {
    this.#c.sql('INSERT OR REPLACE INTO verdicts VALUES (?, ?)').run(tree, losses);
  }

  blocksOf(pack: string): BlockSpan[] {
    return this.#c
      .sql<BlockSpan>(
        'SELECT b.num, b.offset, b.length FROM packs p JOIN blocks b ON b.pack = p.num WHERE p.id = ? ORDER BY b.offset',
      )
      .all(pack);
  }

  /** Packs that no index file names, though they hold a needed chunk that no indexed pack does. */
  neededButUnindexed(): string[] {
    if (!this.#c.sql('SELECT 1 FROM packs WHERE index_file IS NULL').get()) return [];
    const copies = 'chunks c CROSS JOIN blocks b ON b.num = c.block CROSS JOIN packs p ON p.num = b.pack';
    return this.#c
      .sql<string>(
        `SELECT DISTINCT min(p.id) FROM ${copies} WHERE c.id IN (SELECT id FROM needed) GROUP BY c.id HAVING count(p.index_file) = 0`,
      )
      .pluck()
      .all();
  }

  /** Those of some packs that hold a needed chunk of which no other pack has a copy. */
  neededOnlyIn(packs: readonly string[]): string[] {
    if (packs.length === 0) return [];
    const copies = 'needed n CROSS JOIN chunks c ON c.id = n.id CROSS JOIN blocks b ON b.num = c.block';
    return this.#c
      .sql<string>(
        `SELECT DISTINCT min(p.id) FROM ${copies} CROSS JOIN packs p ON p.num = b.pack GROUP BY n.id HAVING min(p.id ${IN_LIST})`,
      )
      .pluck()
      .all(JSON.stringify(packs));
  }

  /**
   * Picks one copy of each needed chunk to keep, and says how much of each pack that leaves in use. Of several copies it
   * prefers one that is not known to be bad, in a sound pack, in the pack that is most in use.
   */
  chooseKeepers(): PackUsage[] {
    const copies = 'needed n CROSS JOIN chunks c ON c.id = n.id';
    this.#c.db.exec(`
      DELETE FROM keepers;
      INSERT INTO keepers SELECT c.block, n.id, c.length, count(*) FROM ${copies} GROUP BY n.id ORDER BY 1, 2;
    `);
    if (this.#c.sql('SELECT 1 FROM keepers WHERE copies > 1').get()) {
      this.#c.db.exec(`
        DELETE FROM pack_ranks;
        INSERT INTO pack_ranks
          SELECT p.num, 2 * p.sound + total(1.0 * c.length * b.length / b.raw_length) / max(p.size, 1)
          FROM ${copies} CROSS JOIN blocks b ON b.num = c.block CROSS JOIN packs p ON p.num = b.pack GROUP BY p.num;
        UPDATE keepers SET block = (
          SELECT c.block FROM chunks c CROSS JOIN blocks b ON b.num = c.block CROSS JOIN pack_ranks r ON r.pack = b.pack
          WHERE c.id = keepers.id ORDER BY c.block IN bad_blocks, r.rank DESC, c.block LIMIT 1
        ) WHERE copies > 1;
      `);
    }
    return this.#c
      .sql<PackUsage>(
        `SELECT p.id, p.kind, p.size, p.sound, coalesce((
           SELECT total(1.0 * b.length * (SELECT total(max(length, 1)) FROM keepers WHERE block = b.num) / max(b.raw_length, 1))
             / total(b.length) FROM blocks b WHERE b.pack = p.num
         ), 0) AS share FROM packs p ORDER BY p.num`,
      )
      .all();
  }

  /** The ids of the chunks that are kept in a block. */
  keptIn(block: number): Buffer[] {
    return this.#c.sql<Buffer>('SELECT id FROM keepers WHERE block = ?').pluck().all(block);
  }

  /** Pairs of a kept block and a pack, among those given, that holds a spare copy of one of that block's chunks. */
  sparesIn(packs: readonly string[]): { keeper: number; spare: string }[] {
    return this.#c
      .sql<{ keeper: number; spare: string }>(
        `SELECT DISTINCT k.block AS keeper, p.id AS spare
         FROM keepers k CROSS JOIN chunks c ON c.id = k.id AND c.block != k.block
         CROSS JOIN blocks b ON b.num = c.block CROSS JOIN packs p ON p.num = b.pack
         WHERE k.copies > 1 AND +p.id ${IN_LIST}`,
      )
      .all(JSON.stringify(packs));
  }
}
