import { defineConfig } from 'vitest/config';

const testTimeout = 60_000;

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two doubles the time.
    maxWorkers: '100%',
    projects: [
      { test: { name: 'unit', include: ['test/**/*.test.{js,ts}'], exclude: ['test/peers/**'], testTimeout } },
      // These need QEMU, SPIM, the MIPS cross compilers, Chromium and npm's registry.
      { test: { name: 'peers', include: ['test/peers/**/*.test.{js,ts}'], testTimeout, hookTimeout: testTimeout } },
    ],
  },
});
