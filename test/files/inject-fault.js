// Preloaded into a child process. At its FAULT_STEP-th change to the disk, the process is killed or the disk is full.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

let stepsLeft = Number(process.env.FAULT_STEP);

function intercept(owner, name) {
  const original = owner[name];
  owner[name] = (...args) => {
    if (--stepsLeft !== 0) return original(...args);
    if (process.env.FAULT !== 'ENOSPC') process.kill(process.pid, process.env.FAULT);
    else throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: name });
    return original(...args);
  };
}

const removals = process.env.FAULT === 'ENOSPC' ? [] : ['rmSync', 'rmdirSync'];
for (const name of ['mkdirSync', 'writeFileSync', 'renameSync', ...removals]) intercept(fs, name);
intercept(fs.promises, 'writeFile');
syncBuiltinESMExports();
