/** From HOCON text to a tree. Nothing in the text is ever run. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { assign, mergeInto } from './merge.js';
import { Scanner } from './scanner.js';
import { checkNesting, emptyObject, hoconError } from './tree.js';
import type { ListOf, Node, ObjectOf, Position, Scalar, Substitution } from './tree.js';

export interface Include {
  readonly name: string;
  /** `file("…")` is found from the working folder, and a bare name from the file that includes it. */
  readonly base: 'workingFolder' | 'includer';
  readonly isRequired: boolean;
  readonly position: Position;
}

/** Where a value goes in the configuration. */
export interface Slot {
  readonly path: readonly string[];
  /** The lists around it, whose items no path can name. */
  readonly lists: number;
}

export interface Document {
  readonly text: string;
  readonly file: string;
  readonly slot: Slot;
  readonly include: (include: Include, slot: Slot) => ObjectOf<Node>;
}

const NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/;
const INCLUDE = /include(?=\s*"|\s+(?:required|file|classpath|url)\()/y;

export function parseHocon(document: Document): ObjectOf<Node> {
  return new Parser(document).root();
}

class Parser {
  private readonly scanner: Scanner;

  constructor(private readonly document: Document) {
    this.scanner = new Scanner(document.text, document.file);
  }

  root(): ObjectOf<Node> {
    const { scanner } = this;
    scanner.skipBlank();
    const root = this.object(this.document.slot, scanner.take('{') ? '}' : undefined);
    scanner.skipBlank();
    if (!scanner.isAtEnd) throw scanner.unexpected('the end of the file');
    return root;
  }

  /** Members are parted by a comma or a line end. Without `closer`, they go on to the end of the file. */
  private members(closer: string | undefined, member: () => void): void {
    const { scanner } = this;
    const opening = scanner.position;
    let isParted = true;
    scanner.skipBlank();
    while (!(closer ? scanner.take(closer) : scanner.isAtEnd)) {
      if (scanner.isAtEnd) throw hoconError(opening, `The bracket that opens here has no '${closer}'.`);
      if (!isParted) throw scanner.unexpected(closer ? `a comma, a new line or '${closer}'` : 'a comma or a new line');
      member();
      const hasLineEnded = scanner.skipBlank();
      isParted = scanner.take(',') || hasLineEnded;
      scanner.skipBlank();
    }
  }

  private object(slot: Slot, closer: string | undefined): ObjectOf<Node> {
    const object = emptyObject<Node>(this.scanner.position);
    this.members(closer, () => {
      if (this.scanner.match(INCLUDE)) mergeInto(object, this.document.include(this.include(), slot));
      else this.field(object, slot);
    });
    return object;
  }

  private list({ path, lists }: Slot): ListOf<Node> {
    const { position } = this.scanner;
    const items: Node[] = [];
    this.members(']', () => items.push(this.value({ path, lists: lists + 1 })));
    return { kind: 'list', items, position };
  }

  private field(object: ObjectOf<Node>, outer: Slot): void {
    const { scanner } = this;
    const key = this.path();
    const slot = { ...outer, path: outer.path.concat(key) };
    scanner.skipBlank();
    const appends = scanner.take('+=');
    if (!appends && !scanner.at('{') && !scanner.take('=') && !scanner.take(':')) {
      throw scanner.unexpected(`'=', ':' or '{' after the key ${key.join('.')}`);
    }
    scanner.skipBlank();
    assign(object, key, appends ? appended(this.value({ ...slot, lists: slot.lists + 1 }), slot) : this.value(slot));
  }

  private path(): string[] {
    const { scanner } = this;
    // A key that is only "" is a key, where nothing between two dots is none.
    const keys: (string | undefined)[] = [undefined];
    const extend = (text: string): void => void keys.push((keys.pop() ?? '') + text);
    for (let space = ''; ; space = scanner.space()) {
      const quoted = scanner.quoted();
      const word = quoted ?? scanner.unquoted();
      if (word === undefined) break;
      if (quoted !== undefined) extend(space + quoted);
      else {
        (space + word).split('.').forEach((piece, i) => {
          if (i > 0) keys.push(undefined);
          if (piece) extend(piece);
        });
      }
    }
    if (keys.every((key) => key !== undefined)) return keys;
    if (keys.length === 1) throw scanner.unexpected('a key');
    throw hoconError(scanner.position, 'A dot in a key needs a name on each side.', 'Put the key in double quotes.');
  }

  private value(slot: Slot): Node {
    const { scanner } = this;
    const { position } = scanner;
    checkNesting(slot.path.length + slot.lists, position);
    const parts: (Node | string)[] = [];
    for (let space = '', part = this.part(slot); part; space = scanner.space(), part = this.part(slot)) {
      if (space) parts.push(space);
      parts.push(part);
    }
    if (parts.length === 0) throw scanner.unexpected('a value');
    return parts.length === 1 ? (parts[0] as Node) : { kind: 'concatenation', parts, position };
  }

  private part(slot: Slot): Node | undefined {
    const { scanner } = this;
    const { position } = scanner;
    if (scanner.take('{')) return this.object(slot, '}');
    if (scanner.take('[')) return this.list(slot);
    if (scanner.take('${')) return this.substitution();
    const quoted = scanner.quoted();
    if (quoted !== undefined) return { kind: 'string', text: quoted, position };
    const word = scanner.unquoted();
    return word === undefined ? undefined : { kind: kindOf(word), text: word, position };
  }

  private substitution(): Substitution {
    const { scanner } = this;
    const isOptional = scanner.take('?');
    scanner.space();
    const path = this.path();
    scanner.expect('}');
    return { kind: 'substitution', path, isOptional, scope: this.document.slot.path, position: scanner.position };
  }

  private include(): Include {
    const { scanner } = this;
    const { position } = scanner;
    const opens = (word: string): boolean => {
      scanner.skipBlank();
      return scanner.take(`${word}(`);
    };
    const isRequired = opens('required');
    const form = ['file', 'classpath', 'url'].find(opens);
    scanner.skipBlank();
    const name = scanner.quoted();
    if (name === undefined) throw scanner.unexpected('the name of a file, in double quotes');
    for (let open = Number(isRequired) + Number(form !== undefined); open > 0; open--) {
      scanner.skipBlank();
      scanner.expect(')');
    }
    if (form === 'classpath' || form === 'url' || /^[a-z]{2,}:\/\//.test(name)) {
      const { code, details } = notImplemented(`including from ${form === 'classpath' ? 'the class path' : 'a URL'}`);
      throw new TsqlError(code, { ...details, hint: 'Include a local file.', ...position });
    }
    return { name, base: form ? 'workingFolder' : 'includer', isRequired, position };
  }
}

function kindOf(word: string): Scalar['kind'] {
  if (word === 'true' || word === 'false') return 'boolean';
  if (word === 'null') return 'null';
  return NUMBER.test(word) ? 'number' : 'string';
}

/** `a += v` is short for `a = ${?a} [v]`. */
function appended(item: Node, { path, lists }: Slot): Node {
  const { position } = item;
  if (lists > 0) throw hoconError(position, '+= cannot be used inside a list.');
  const earlier: Substitution = { kind: 'substitution', path, isOptional: true, scope: [], position };
  return { kind: 'concatenation', parts: [earlier, { kind: 'list', items: [item], position }], position };
}
