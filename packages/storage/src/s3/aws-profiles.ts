// A bundle loses the named exports of a CommonJS library that is loaded with `import()`, but not those of this file.
export { parseKnownFiles } from '@smithy/shared-ini-file-loader';
