/** Reads a configuration file, and those that it includes. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, extname, isAbsolute, join } from 'node:path';
import { reading } from '../../../exec/file-errors.js';
import { limitExceeded } from '../../../planner/errors.js';
import { mergeInto } from './merge.js';
import { parseHocon, type Include, type Slot } from './parse.js';
import { parseProperties } from './properties.js';
import { checkNesting, emptyObject, hoconError, type Node, type ObjectOf } from './tree.js';

/** From the weakest to the strongest. JSON is read as the HOCON that it is. */
export const EXTENSIONS = ['.properties', '.json', '.conf'];

/** A few files that each include the next twice would otherwise take for ever. */
const MAX_INCLUDES = 10_000;
const MAX_INCLUDED_CHARACTERS = 2 ** 25;

export function readConfigFile(file: string): ObjectOf<Node> {
  return new Reader().read(file, { path: [], lists: 0 });
}

class Reader {
  /** The real paths of the files that are being read. */
  private readonly open: string[] = [];
  private includes = 0;
  private characters = 0;

  read(file: string, slot: Slot): ObjectOf<Node> {
    const text = reading(file, () => decode(readFileSync(file), file));
    this.characters += text.length;
    if (extname(file) === '.properties') return parseProperties(text, file);
    this.open.push(realpathSync(file));
    const root = parseHocon({ text, file, slot, include: (include, inner) => this.include(include, inner) });
    this.open.pop();
    return root;
  }

  private include({ name, base, isRequired, position }: Include, slot: Slot): ObjectOf<Node> {
    checkNesting(this.open.length, position);
    if (++this.includes > MAX_INCLUDES || this.characters > MAX_INCLUDED_CHARACTERS) {
      throw limitExceeded({ message: 'The includes bring in too many files, or too much text.', ...position });
    }
    const path = base === 'workingFolder' || isAbsolute(name) ? name : join(dirname(position.file), name);
    const files = candidates(path).filter((file) => existsSync(file));
    if (files.length === 0 && isRequired) throw hoconError(position, `The required file '${path}' does not exist.`);
    const merged = emptyObject<Node>(position);
    for (const file of files) {
      if (this.open.includes(realpathSync(file))) throw hoconError(position, `The file '${file}' includes itself.`);
      mergeInto(merged, this.read(file, slot));
    }
    return merged;
  }
}

function candidates(path: string): string[] {
  return EXTENSIONS.includes(extname(path)) ? [path] : EXTENSIONS.map((extension) => path + extension);
}

function decode(bytes: Uint8Array, file: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const before = new TextDecoder().decode(bytes).split('\ufffd', 1)[0];
    throw hoconError({ file, line: before.split('\n').length }, 'The text is not UTF-8.', 'Save the file as UTF-8.');
  }
}
