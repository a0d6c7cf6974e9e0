import { fileURLToPath } from 'node:url';
import { dataFile } from '../data.js';

export const title = 'A tiny join as a whole process';
export const peers = ['duckdb'];

const script = (path) => fileURLToPath(new URL(path, import.meta.url));

export async function prepare() {
  const pets = await dataFile('pets.csv', `SELECT i AS id, 'pet' || i AS name, i % 3 AS vet FROM range(10) t(i)`);
  const vets = await dataFile('vets.csv', `SELECT i AS id, 'vet' || i AS doctor FROM range(3) t(i)`);
  const sql = `SELECT name, doctor FROM '${pets}' p JOIN '${vets}' v ON p.vet = v.id ORDER BY name`;
  const common = { goal: 0.7, runs: 21, duckdb: { command: [script('../scripts/duckdb.js'), sql] } };
  return [
    { name: 'The command', command: [script('../../dist/cli.cjs'), 'query', sql], ...common },
    { name: 'A script that uses the library', command: [script('../scripts/tsql.js'), sql], ...common },
  ];
}
