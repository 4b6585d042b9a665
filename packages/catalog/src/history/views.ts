import { VERSION_TYPES } from './version.js';

const IMPLIED_FLAG = 4;
const TYPE = `CASE v.type ${VERSION_TYPES.map((type, at) => `WHEN ${at} THEN '${type}'`).join(' ')} END`;
const IS_FOLDER = `v.type = ${VERSION_TYPES.indexOf('dir')}`;
const TREE_PATH = "rtrim(d.path, '/') || '/' || v.name";
const HOLDS = 'h.set_num = v.set_num AND h.seq BETWEEN v.first AND coalesce(v.last, 1 << 62)';

const iso = (milliseconds: string): string => `strftime('%Y-%m-%dT%H:%M:%fZ', ${milliseconds} / 1000.0, 'unixepoch')`;

const sourcePath = (platform: string): string => `CASE
  WHEN ${platform} != 'win32' THEN ${TREE_PATH}
  WHEN ${TREE_PATH} GLOB '/UNC/*' THEN '\\' || replace(substr(${TREE_PATH}, 5), '/', '\\')
  WHEN ${TREE_PATH} || '/' GLOB '/?/*' THEN substr(${TREE_PATH}, 2, 1) || ':\\' || replace(substr(${TREE_PATH}, 4), '/', '\\')
  ELSE ${TREE_PATH} END`;

// A folder's size is 0 here, so that sum(size) counts each file once.
const FACTS = `${TYPE} AS type, iif(${IS_FOLDER}, 0, v.size) AS size, ${iso('v.mtime')} AS mtime, d.path AS folder, v.name,
  v.size AS total_size, v.mode, v.uid, v.gid, printf('%013x', v.digest) AS content, v.target`;

const holders = (what: string, order = ''): string =>
  `(SELECT ${what} FROM history_snapshots h CROSS JOIN chosen r ON r.id = h.id WHERE ${HOLDS} ${order})`;

/**
 * The views that docs/history.md promises. `chosen` is a condition on snapshots. Unless one is from Windows, a path does
 * not depend on its snapshot, so a condition on it is tried once for each version.
 */
export const viewsSql = (chosen: string, anyWindows: boolean): string => `
  CREATE TEMP VIEW chosen AS SELECT * FROM snapshot_records WHERE ${chosen};

  CREATE TEMP VIEW snapshots AS
  SELECT id, name, ${iso('time')} AS time, record ->> 'host' AS host, record ->> 'files' AS files,
    record ->> 'folders' AS folders, record ->> 'bytes' AS bytes, record ->> 'bytesStored' AS bytes_stored,
    id IN (SELECT snapshot FROM pin_records) AS pinned, record ->> 'warningCount' AS warnings,
    record ->> 'tags' AS tags, record ->> 'sources' AS sources
  FROM chosen r ORDER BY r.time, created, id;

  CREATE TEMP VIEW files AS
  SELECT h.id AS snapshot, ${anyWindows ? sourcePath('h.platform') : TREE_PATH} AS path, ${FACTS}
  FROM history_dirs d CROSS JOIN history_versions v ON v.dir = d.id
    CROSS JOIN history_snapshots h ON ${HOLDS}
  WHERE NOT v.flags & ${IMPLIED_FLAG} AND EXISTS (SELECT 1 FROM chosen r WHERE r.id = h.id);

  CREATE TEMP VIEW versions AS
  SELECT ${anyWindows ? sourcePath(holders('h.platform')) : TREE_PATH} AS path, ${FACTS}, ${holders('r.name')} AS set_name,
    ${holders('r.id', 'ORDER BY r.time, r.created, r.id')} AS first_snapshot,
    ${holders('r.id', 'ORDER BY r.time DESC, r.created DESC, r.id DESC')} AS last_snapshot,
    ${holders('count(*)')} AS snapshots
  FROM history_dirs d CROSS JOIN history_versions v ON v.dir = d.id
  WHERE NOT v.flags & ${IMPLIED_FLAG} AND EXISTS ${holders('1')};
`;
