import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));

// No test talks to another machine, and Node parses these certificates at every start.
export const extraCertificates = process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  root,
  // Node 20 has no `using`, so it is compiled away.
  oxc: { target: 'es2023' },
  resolve: {
    alias: [
      {
        find: /^@holdfast\/(system|storage|catalog|repository|core|archives|jobs|mount|testkit)$/,
        replacement: `${root}packages/$1/src/index.ts`,
      },
    ],
  },
  test: {
    include: ['{apps,packages}/*/test/**/*.test.{ts,tsx}', 'test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, ...(process.env.HOLDFAST_SWEEPS ? [] : ['**/*.sweep.test.ts'])],
    env: { AWS_EC2_METADATA_DISABLED: 'true', HOLDFAST_NO_DESKTOP: '1' },
    // A process runs one file after another and loads the packages once, so a test must undo what it changes in it.
    isolate: false,
    setupFiles: ['packages/testkit/src/before-each-file.ts'],
    unstubEnvs: true,
    // With V8's own limits, a fifth of the suite's time goes to collecting garbage.
    execArgv: ['--initial-old-space-size=256', '--min-semi-space-size=16'],
    experimental: { fsModuleCache: true },
    // More than the cores, since many tests wait on a server or a time-out.
    maxWorkers: Math.min(availableParallelism(), 6) + 1,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
