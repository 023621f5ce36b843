import { defineConfig } from 'vitest/config';

const testTimeout = 60_000;

/** Files share their worker's modules, so that Binaryen and the cores are loaded and warmed up only once. */
const shared = { isolate: false, testTimeout };

/** These mock a module, or change one for good. */
const ISOLATED = ['test/jit/machine-code.test.js', 'test/jit/side-entries.test.js', 'test/playground/service.test.js'];

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two doubles the time.
    maxWorkers: '100%',
    projects: [
      {
        test: { ...shared, name: 'unit', include: ['test/**/*.test.{js,ts}'], exclude: ['test/peers/**', ...ISOLATED] },
      },
      { test: { name: 'isolated', include: ISOLATED, testTimeout } },
      // These need what .ci/run installs, and npm's registry.
      {
        test: {
          ...shared,
          name: 'peers',
          include: ['test/peers/**/*.test.{js,ts}'],
          globalSetup: 'test/peers/package/run-folder.js',
          hookTimeout: testTimeout,
        },
      },
    ],
  },
});
