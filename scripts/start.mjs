// `npm start -- ARGS`: sets up if need be, then runs Holdfast in the folder where npm was called.
import './setup.mjs';
import { fileURLToPath } from 'node:url';

const program = new URL('../dist/holdfast.js', import.meta.url);
process.chdir(process.env.INIT_CWD ?? '.');
process.argv[1] = fileURLToPath(program);
await import(program);
