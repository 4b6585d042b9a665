import type { Connection } from '../connection.js';
import { HistoryWriter } from './history-writer.js';
import { exact, HELD, inPages, type Name, NEXT_PAGE, type Position, VERSION_COLUMNS, type Version } from './version.js';

export interface IndexedSnapshot extends Position {
  id: string;
  time: string;
  platform: string;
}

export interface Search {
  /** The folder and the name in it to start after. */
  from: Name;
  after: Name;
  /** Folders from this path on are not searched. */
  to: Name;
  /** Text that the name, or else the whole path, must hold, in either ASCII case. */
  holding: string;
  wholePath: boolean;
}

const IN_DIRS = 'history_dirs d CROSS JOIN history_versions v ON v.dir = d.id';
const IN_FOLDER = `${IN_DIRS} WHERE d.path = CAST(:folder AS TEXT)`;
const FORGOTTEN = 'history_snapshots AS h WHERE NOT EXISTS (SELECT 1 FROM snapshot_records r WHERE r.id = h.id)';

/** Every version of every path, as ranges of snapshots. It grows with what changed, not with how many snapshots there are. */
export class HistoryTable {
  readonly #c: Connection;

  constructor(connection: Connection) {
    this.#c = connection;
  }

  /** The snapshots that exist and have been added, oldest first. */
  indexed(name?: string): IndexedSnapshot[] {
    return this.#c
      .sql<IndexedSnapshot>(
        `SELECT r.id, set_num AS "set", seq, platform, record ->> 'time' AS time
         FROM snapshot_records r JOIN history_snapshots h ON h.id = r.id
         WHERE :name IS NULL OR name = :name ORDER BY r.time, created, r.id`,
      )
      .all({ name: name ?? null });
  }

  /** The ids of those that have not been added, oldest first. */
  unindexed(name?: string): string[] {
    return this.#c
      .sql<string>(
        `SELECT id FROM snapshot_records r WHERE (:name IS NULL OR name = :name)
           AND NOT EXISTS (SELECT 1 FROM history_snapshots h WHERE h.id = r.id) ORDER BY time, created, id`,
      )
      .pluck()
      .all({ name: name ?? null });
  }

  position(id: string): Position | undefined {
    return this.#c.sql<Position>('SELECT set_num AS "set", seq FROM history_snapshots WHERE id = ?').get(id);
  }

  /** Adds a snapshot unless it is there, whole or not at all. `merge` is given the tip's tree, unless that is the same. */
  add(
    { id, name, platform, tree }: { id: string; name: string; platform: string; tree: string },
    merge: (writer: HistoryWriter, tipTree: string) => void,
  ): void {
    this.#c.write(() => {
      if (this.position(id)) return;
      const find = this.#c.sql<Position & { tree: string }>(
        'SELECT num AS "set", tip AS seq, tree FROM history_sets WHERE name = ?',
      );
      if (!find.get(name)) this.#c.sql("INSERT INTO history_sets (name, tip, tree) VALUES (?, 0, '')").run(name);
      const { tree: before, ...tip } = find.get(name)!;
      if (tree !== before) {
        const writer = new HistoryWriter(this.#c, tip);
        merge(writer, before);
        writer.flush();
      }
      this.#c.sql('UPDATE history_sets SET tip = tip + 1, tree = ? WHERE num = ?').run(tree, tip.set);
      this.#c.sql('INSERT INTO history_snapshots VALUES (?, ?, ?, ?)').run(tip.set, tip.seq + 1, id, platform);
    });
  }

  /** What one snapshot has in a folder, in name order. */
  children({ set, seq }: Position, folder: Name): Generator<Version, undefined> {
    const page = this.#c.sql<Version>(`SELECT ${VERSION_COLUMNS} FROM ${IN_FOLDER} AND ${HELD} ${NEXT_PAGE}`);
    return inPages(
      (after) => page.all({ set, seq, folder, after }),
      ({ name }) => name,
    );
  }

  /** Every version of one path, in every set. Some may belong only to forgotten snapshots. */
  versions(folder: Name, name: Name): Version[] {
    return this.#c
      .sql<Version>(`SELECT ${VERSION_COLUMNS} FROM ${IN_FOLDER} AND v.name = CAST(:name AS TEXT)`)
      .all({ folder, name });
  }

  /** A name as it is spelled in a folder, given in any ASCII case. An exact match comes first. */
  spelling(folder: Name, name: Name): Name | undefined {
    return this.#c
      .sql<Name>(
        `SELECT ${exact('name')} FROM ${IN_FOLDER} AND name = CAST(:name AS TEXT) COLLATE NOCASE
         ORDER BY name = CAST(:name AS TEXT) DESC LIMIT 1`,
      )
      .pluck()
      .get({ folder, name });
  }

  /** Versions by folder, then name. The connection can write nothing until the iteration ends. */
  search({ wholePath, holding, ...range }: Search): IterableIterator<Version & { folder: Name }> {
    return this.#c
      .sql<Version & { folder: Name }>(
        `SELECT ${exact('d.path')} AS folder, ${VERSION_COLUMNS} FROM ${IN_DIRS}
         WHERE d.path >= CAST(:from AS TEXT) AND d.path < CAST(:to AS TEXT)
           AND v.name > iif(d.path = CAST(:from AS TEXT), CAST(:after AS TEXT), '')
           AND ${wholePath ? "d.path || '/' || v.name" : 'v.name'} LIKE :like ESCAPE '\\'
         ORDER BY d.path, v.name`,
      )
      .iterate({ ...range, like: `%${holding.replace(/[\\%_]/g, '\\$&')}%` });
  }

  cuts(digest: number): Buffer | undefined {
    return this.#c.sql<Buffer>('SELECT lengths FROM history_cuts WHERE digest = ?').pluck().get(digest);
  }

  /** A set's number in the stat cache, without giving it one. */
  statSet(name: string): number | undefined {
    return this.#c.sql<number>('SELECT num FROM stat_sets WHERE name = ?').pluck().get(name);
  }

  /** How many snapshots have been forgotten since the last sweep. */
  forgotten(): number {
    return this.#c.sql<number>(`SELECT count(*) FROM ${FORGOTTEN}`).pluck().get()!;
  }

  /** Clears what only forgotten snapshots had. A set keeps its tip while it has any snapshot: the next is added to that. */
  sweep(): void {
    this.#c.write(() => {
      this.#c.db.exec(`
        DELETE FROM ${FORGOTTEN};
        DELETE FROM history_sets WHERE num NOT IN (SELECT set_num FROM history_snapshots);
        DELETE FROM history_versions AS v WHERE set_num NOT IN (SELECT num FROM history_sets) OR (last IS NOT NULL
          AND NOT EXISTS (SELECT 1 FROM history_snapshots h WHERE h.set_num = v.set_num AND seq BETWEEN first AND last));
        DELETE FROM history_dirs AS d WHERE NOT EXISTS (SELECT 1 FROM history_versions WHERE dir = d.id);
        DELETE FROM history_cuts WHERE digest NOT IN (
          SELECT v.digest FROM history_versions v CROSS JOIN history_cuts c ON c.digest = v.digest);
      `);
    });
  }
}
