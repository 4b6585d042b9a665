// Preloaded into the program, so that each key is derived once. The answers are scrypt's own, at the cost that was asked for.
// With HOLDFAST_TEST_DERIVED, processes share them through that folder.
const crypto = require('node:crypto');
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { join } = require('node:path');

const { scrypt } = crypto;
const folder = process.env.HOLDFAST_TEST_DERIVED;
const known = new Map();

crypto.scrypt = (...args) => {
  const done = args.pop();
  const id = crypto.hash('sha256', JSON.stringify(args));
  const file = folder && join(folder, id);
  if (file && existsSync(file)) known.set(id, readFileSync(file));
  if (known.has(id)) return void setImmediate(done, null, Buffer.from(known.get(id)));
  scrypt(...args, (error, key) => {
    if (error) return done(error);
    known.set(id, Buffer.from(key));
    if (file) {
      writeFileSync(`${file}.${process.pid}`, key);
      renameSync(`${file}.${process.pid}`, file);
    }
    done(null, key);
  });
};
syncBuiltinESMExports();
