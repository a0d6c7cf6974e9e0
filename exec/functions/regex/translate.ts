/**
 * Writes a parsed Java pattern as JavaScript. The two differ in that JavaScript clears groups at each round of a
 * repetition, undoes a round that matched nothing, and lets a reference to an unset group match. Where that could
 * change an answer, the translation says so and does not guess.
 */
import { notImplemented } from '../../../planner/errors.js';
import type { PatternNode, Repetition } from './pattern-tree.js';

export interface Translation {
  /** For the `u` flag. */
  readonly source: string;
  /** The JavaScript number of each Java group. It is missing for a group whose text may differ from Java's. */
  readonly groups: ReadonlyMap<number, number>;
}

export function translate(root: PatternNode): Translation {
  const translator = new Translator();
  return { source: translator.write(root), groups: translator.groups };
}

function childrenOf(node: PatternNode): readonly PatternNode[] {
  return 'parts' in node ? node.parts : 'body' in node ? [node.body] : [];
}

function groupsIn(node: PatternNode): number[] {
  return childrenOf(node)
    .flatMap(groupsIn)
    .concat(node.kind === 'capture' ? node.group : []);
}

function mayBeEmpty(node: PatternNode): boolean {
  if (node.kind === 'character') return false;
  if (node.kind === 'look' || (node.kind === 'repetition' && node.least === 0)) return true;
  return node.kind === 'choice' ? node.parts.some(mayBeEmpty) : childrenOf(node).every(mayBeEmpty);
}

/** Whether a way to match nothing may be tried before a way to match something. */
function mayPreferEmpty(node: PatternNode): boolean {
  if (!mayBeEmpty(node) || node.kind === 'atomic' || node.kind === 'look') return false;
  if (node.kind === 'repetition' && node.isLazy) return true;
  if (node.kind === 'choice' && node.parts.slice(0, -1).some(mayBeEmpty)) return true;
  return childrenOf(node).some(mayPreferEmpty);
}

class Translator {
  readonly groups = new Map([[0, 0]]);
  private groupCount = 0;
  /** The groups that have surely matched when the place being written is reached. */
  private certain: readonly number[] = [];
  private isBackwards = false;

  write(node: PatternNode): string {
    switch (node.kind) {
      case 'character':
      case 'assertion':
        return node.source;
      case 'sequence':
        return node.parts.map((part) => this.write(part)).join('');
      case 'choice':
        return `(?:${node.parts.map((part) => this.optionally(() => this.write(part))).join('|')})`;
      case 'capture': {
        this.groups.set(node.group, ++this.groupCount);
        const source = `(${this.write(node.body)})`;
        this.certain = [...this.certain, node.group];
        return source;
      }
      case 'atomic': {
        if (this.isBackwards) throw notImplemented('atomic groups and possessive quantifiers in a lookbehind');
        // A lookahead is never re-entered, and the reference then takes what it matched.
        const helper = ++this.groupCount;
        return `(?:(?=(${this.write(node.body)}))\\${helper})`;
      }
      case 'look':
        return node.how.endsWith('!')
          ? this.optionally(() => this.look(node.how, node.body))
          : this.look(node.how, node.body);
      case 'repetition':
        return node.least === 0 ? this.optionally(() => this.repetition(node)) : this.repetition(node);
      case 'reference':
        if (this.isBackwards || !this.certain.includes(node.group) || !this.groups.has(node.group)) {
          throw notImplemented('back references to a group that may not have matched');
        }
        return `(?:\\${this.groups.get(node.group)})`;
    }
  }

  private optionally(write: () => string): string {
    const { certain } = this;
    const source = write();
    this.certain = certain;
    return source;
  }

  private look(how: string, body: PatternNode): string {
    const { isBackwards } = this;
    this.isBackwards = how.startsWith('<');
    const source = `(?${how}${this.write(body)})`;
    this.isBackwards = isBackwards;
    return source;
  }

  private repetition({ body, least, most, isLazy }: Repetition): string {
    const source = `(?:${this.write(body)})`;
    // Unlike `?`, a choice accepts a round that matches nothing.
    if (least === 0 && most === 1 && mayBeEmpty(body)) return isLazy ? `(?:|${source})` : `(?:${source}|)`;
    if (least < most && !isLazy && mayPreferEmpty(body)) {
      throw notImplemented('repeating a part of a regular expression that would rather match nothing');
    }
    if (most > 1) {
      const mayEndEmpty = least < most && mayBeEmpty(body);
      for (const group of groupsIn(body)) if (mayEndEmpty || !this.certain.includes(group)) this.groups.delete(group);
    }
    return `${source}{${least},${most === Infinity ? '' : most}}${isLazy ? '?' : ''}`;
  }
}
