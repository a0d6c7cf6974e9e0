// Spark in local mode, through spark.py, which takes and gives a line of JSON for each call. Needs python3 and Java.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export async function open({ threads, memory, python }) {
  if (memory) throw new Error('A JVM has no like memory limit.');
  const script = fileURLToPath(new URL('spark.py', import.meta.url));
  const child = spawn(python, [script, String(threads)], { stdio: ['pipe', 'pipe', 'ignore'] });
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  async function call(method, ...args) {
    child.stdin.write(`${JSON.stringify([method, args])}\n`);
    const line = await replies.next();
    if (line.done) throw new Error('Spark stopped. It needs Java 17 or later.');
    const { value, error } = JSON.parse(line.value);
    if (error) throw new Error(error);
    return value;
  }

  const methods = ['view', 'load', 'register', 'rows', 'store', 'drop', 'settle'];
  return {
    ...(await call('identify')),
    ...Object.fromEntries(methods.map((method) => [method, (...args) => call(method, ...args)])),
  };
}
