/** HOCON as plain JavaScript values. */
import { parseHocon } from '../../src/pipeline/hocon/parse.js';
import { readConfigFile } from '../../src/pipeline/hocon/read.js';
import { resolveHocon } from '../../src/pipeline/hocon/resolve.js';
import { emptyObject } from '../../src/pipeline/hocon/tree.js';

function plain(value) {
  if (value.kind === 'object') return Object.fromEntries([...value.fields].map(([key, it]) => [key, plain(it)]));
  if (value.kind === 'list') return value.items.map(plain);
  return value.kind === 'string' ? value.text : value.kind === 'number' ? Number(value.text) : JSON.parse(value.text);
}

/** Includes find nothing, so no text can reach a file. */
export function fromText(text, environment = {}) {
  const document = { text, file: 'a.conf', slot: { path: [], lists: 0 }, include: (it) => emptyObject(it.position) };
  return plain(resolveHocon(parseHocon(document), environment));
}

export function fromFile(file) {
  return plain(resolveHocon(readConfigFile(file), {}));
}

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}
