// Loaded into every thread before tsql. A fault is set off by the name of the temporary folder, or by a range's start.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const { openSync, writeSync, rmSync } = fs;
const pathsOpen = new Map();
const failure = (code, syscall) => Object.assign(new Error(code), { code, syscall });

fs.openSync = (path, flags, ...rest) => {
  if (/unwritable.*spill-/.test(path)) throw failure('EACCES', 'open');
  if (/vanishing.*spill-/.test(path) && flags === 'r') rmSync(path, { force: true });
  const descriptor = openSync(path, flags, ...rest);
  pathsOpen.set(descriptor, String(path));
  return descriptor;
};
fs.writeSync = (descriptor, ...rest) => {
  if (/full.*spill-/.test(pathsOpen.get(descriptor))) throw failure('ENOSPC', 'write');
  return writeSync(descriptor, ...rest);
};
syncBuiltinESMExports();

const [TRAP, DEATH] = [666n, 667n];
const OUT_OF_BOUNDS = 2 ** 32 - 8;

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, args) {
    const { exports } = new Instance(...args);
    function countUp64(first, step, count, out) {
      if (first === DEATH) process.exit(1);
      exports.countUp64(first, step, count, first === TRAP ? OUT_OF_BOUNDS : out);
    }
    return { exports: { ...exports, countUp64 } };
  },
});
