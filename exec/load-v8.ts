import { createRequire } from 'node:module';

type V8 = typeof import('node:v8');

let v8: V8 | undefined;

/** Importing it would slow every start. */
export function loadV8(): V8 {
  return (v8 ??= createRequire(process.execPath)('node:v8') as V8);
}
