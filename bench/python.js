import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { DATA_DIR } from './data.js';

export const runProgram = (command, args) => execFileSync(command, args, { stdio: ['ignore', 'ignore', 'inherit'] });

/** The path of a Python that has these packages, in an environment that is kept with the data. */
export function pythonWith(packages) {
  const environment = join(DATA_DIR, 'python');
  const python = join(environment, 'bin', 'python');
  if (!existsSync(python)) runProgram('python3', ['-m', 'venv', environment]);
  runProgram(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...packages]);
  return python;
}
