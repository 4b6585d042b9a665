/** Step N takes the state database from version N to N + 1. A released step is never edited. */
export const STATE_MIGRATIONS: readonly string[] = [
  `CREATE TABLE runs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     kind TEXT NOT NULL,
     config TEXT,
     job TEXT,
     repository TEXT,
     origin TEXT NOT NULL,
     status TEXT NOT NULL,
     queued_at INTEGER NOT NULL,
     started_at INTEGER,
     finished_at INTEGER,
     owner TEXT NOT NULL,
     result TEXT,
     error TEXT
   ) STRICT;
   CREATE INDEX runs_by_job ON runs (job, config, kind);
   CREATE INDEX unfinished_runs ON runs (id) WHERE status IN ('queued', 'running');

   -- When each schedule was first seen, so that a job that has never run can still be overdue.
   CREATE TABLE schedules (
     config TEXT NOT NULL,
     job TEXT NOT NULL,
     since INTEGER NOT NULL,
     PRIMARY KEY (config, job)
   ) STRICT, WITHOUT ROWID;`,
];
