import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** The configuration for one group of tests. */
export function configFor(test) {
  return defineConfig({
    // Tests import the built package, as users do: worker threads cannot load TypeScript.
    resolve: { alias: { 'tsql-engine': fileURLToPath(new URL('dist/index.js', import.meta.url)) } },
    test: { server: { deps: { external: [/\/dist\//] } }, testTimeout: 120_000, hookTimeout: 120_000, ...test },
  });
}

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // These fill the heap or watch the event loop, so each file gets a process of its own.
      configFor({ name: 'limits', include: ['test/limits/*.test.ts'] }),
      // The others share processes, in which the package is loaded and compiled only once.
      configFor({
        name: 'main',
        include: ['test/**/*.test.ts'],
        exclude: ['test/limits/**', 'test/spark/**'],
        isolate: false,
        setupFiles: 'test/fresh-helpers.ts',
      }),
    ],
  },
});
