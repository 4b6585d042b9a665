// Preloaded into the program and its threads, this gets one bit wrong at the step that FAULT names.
const crypto = require('node:crypto');
const { appendFileSync } = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const binding = require('zstd-napi/binding.js');

const { FAULT, FAULT_LOG } = process.env;

function flip(bytes, at = bytes.length >> 1) {
  appendFileSync(FAULT_LOG, `${FAULT}\n`);
  bytes[at] ^= 1;
  return bytes;
}

const { CCtx } = binding;
const { createCipheriv, createHash, hash, scrypt } = crypto;
const isSource = (bytes) => bytes.length > 5000;

if (FAULT === 'compressor') {
  binding.CCtx = class {
    #real = new CCtx();
    compress(target, source, level) {
      return this.#real.compress(target, isSource(source) ? flip(Buffer.from(source), 100) : source, level);
    }
  };
} else if (FAULT === 'after hashing') {
  crypto.hash = (algorithm, bytes, encoding) => {
    const digest = hash(algorithm, bytes, encoding);
    if (isSource(bytes)) flip(bytes);
    return digest;
  };
} else if (FAULT === 'waiting pack') {
  crypto.createHash = (algorithm) => {
    const real = createHash(algorithm);
    const update = real.update.bind(real);
    real.update = (bytes) => {
      update(bytes);
      if (isSource(bytes)) flip(bytes);
      return real;
    };
    return real;
  };
} else if (FAULT === 'scrypt') {
  let runs = 0;
  // The first run opens the repository.
  crypto.scrypt = (password, salt, length, cost, done) =>
    scrypt(password, salt, length, cost, (error, key) => done(error, ++runs === 2 ? flip(key) : key));
} else {
  // Any other fault is a kind of sealed object, whose payload changes on its way into the cipher.
  crypto.createCipheriv = (...given) => {
    const cipher = createCipheriv(...given);
    const [setAAD, update] = [cipher.setAAD.bind(cipher), cipher.update.bind(cipher)];
    cipher.setAAD = (associated) => {
      if (associated.toString('latin1', 1) === FAULT)
        cipher.update = (bytes) => update(bytes.length > 5 ? flip(Buffer.from(bytes)) : bytes);
      return setAAD(associated);
    };
    return cipher;
  };
}
syncBuiltinESMExports();
