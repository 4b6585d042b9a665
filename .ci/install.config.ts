import { defineConfig } from 'vitest/config';
import base from '../vitest.config.js';

// These tests install the committed tree from nothing, which takes minutes and needs the registry.
export default defineConfig({
  ...base,
  test: { ...base.test, include: ['.ci/install.test.ts'], hookTimeout: 900_000 },
});
