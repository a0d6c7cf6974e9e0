/** Runs pipelines, which are given as YAML or as the objects that it would hold. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, tsql } from '../engine/workspace.js';

export async function runBeam(pipeline, { files = {}, command = ['run'] } = {}) {
  const text = typeof pipeline === 'string' ? pipeline : JSON.stringify({ pipeline }, null, 1);
  const cwd = folderWith({ ...files, 'pipeline.yaml': text });
  const written = (prefix) => readFileSync(join(cwd, `${prefix}-00000-of-00001`), 'utf8');
  return { ...(await tsql([...command, 'pipeline.yaml'], { cwd })), cwd, written };
}

export function create(name, elements) {
  return { type: 'Create', name, config: { elements } };
}

export function writeCsv(input) {
  return { type: 'WriteToCsv', input, config: { path: input } };
}

/** The header, and then the rows in order. */
export function sortedLines(csv) {
  const [header, ...rows] = csv.trimEnd().split('\n');
  return [header, ...rows.sort()];
}
