import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const KERNELS = 'exec/kernels/assembly/**';

/** Imports point one way: src → exec → planner. */
const mayNotImport = (regex, message) => ({ 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] });

export default defineConfig(
  { ignores: ['dist', '.cache', 'exec/kernels/compiled.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['{src,exec,planner}/**/*.ts'],
    ignores: [KERNELS],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['planner/**'],
    rules: mayNotImport('^(\\.\\./)+(exec|src)/|^node:', 'The planner is pure: it declares what it needs.'),
  },
  { files: ['exec/**'], rules: mayNotImport('^(\\.\\./)+src/', 'Execution does not know the public surface.') },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // AssemblyScript has 64-bit literals, and its == is strict.
  { files: [KERNELS], rules: { eqeqeq: 'off', 'no-loss-of-precision': 'off' } },
);
