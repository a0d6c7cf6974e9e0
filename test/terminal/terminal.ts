/** Runs the command with pipes that claim to be a terminal. */
import { once } from 'node:events';
import { CLI, folderWith, startNode } from '../engine/workspace.js';

const PRETEND = `data:text/javascript,
  for (const name of ['stdin', 'stdout', 'stderr'])
    Object.assign(process[name], { isTTY: true, columns: 60, rows: 20, setRawMode() {} });`;

export const KEYS = {
  up: '\x1b[A',
  left: '\x1b[D',
  backspace: '\x7f',
  ctrlC: '\x03',
  ctrlD: '\x04',
  ctrlE: '\x05',
  ctrlR: '\x12',
};

export function startOnTerminal(args, { cwd = folderWith(), env = {} } = {}) {
  const { child, ended } = startNode(['--import', PRETEND, CLI, ...args], {
    cwd,
    env: { HOME: cwd, USERPROFILE: cwd, ...env },
  });
  let messages = '';
  child.stderr.on('data', (chunk) => (messages += chunk));
  return {
    ended,
    type: (keys) => child.stdin.write(keys),
    async waitFor(pattern) {
      while (!pattern.test(messages)) await once(child.stderr, 'data');
    },
  };
}
