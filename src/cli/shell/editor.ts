/** Edits an entry of any number of lines. Node's readline cannot go back to a line above. */
import type { Completion } from './complete.js';
import {
  characterBack,
  characterForward,
  draftOf,
  EMPTY,
  inNextLine,
  lineEnd,
  lineStart,
  replace,
  wordBack,
  wordForward,
  type Draft,
  type Motion,
} from './draft.js';
import { isFinished } from './entry.js';
import type { Key, Keyboard } from './keyboard.js';
import type { Screen } from './screen.js';

interface Surroundings {
  readonly keyboard: Keyboard;
  readonly screen: Screen;
  /** Oldest first. */
  readonly history: readonly string[];
  complete(draft: Draft): Promise<Completion>;
}

const MOVES: Readonly<Record<string, Motion>> = {
  left: characterBack,
  'ctrl-b': characterBack,
  right: characterForward,
  'ctrl-f': characterForward,
  'ctrl-left': wordBack,
  'alt-left': wordBack,
  'alt-b': wordBack,
  'ctrl-right': wordForward,
  'alt-right': wordForward,
  'alt-f': wordForward,
  home: lineStart,
  'ctrl-a': lineStart,
  end: lineEnd,
  'ctrl-e': lineEnd,
};

const DELETIONS: Readonly<Record<string, Motion>> = {
  backspace: characterBack,
  delete: characterForward,
  'ctrl-d': characterForward,
  'ctrl-w': wordBack,
  'alt-backspace': wordBack,
  'alt-d': wordForward,
  'ctrl-u': lineStart,
  'ctrl-k': lineEnd,
};

/** Gives the next entry, or undefined when the user leaves. */
export function readEntry(surroundings: Surroundings): Promise<string | undefined> {
  return new Editor(surroundings).read();
}

class Editor {
  private draft = EMPTY;
  /** The history and then the new entry, each with the edits made to it since this prompt. */
  private readonly pages: string[];
  private page: number;
  /** What a run of Ctrl-R looks for. */
  private sought: string | undefined;

  constructor(private readonly surroundings: Surroundings) {
    this.pages = [...surroundings.history, ''];
    this.page = surroundings.history.length;
  }

  async read(): Promise<string | undefined> {
    const { keyboard, screen } = this.surroundings;
    for (;;) {
      if (!keyboard.hasKeysWaiting) screen.draw(this.draft);
      const key = await keyboard.next();
      const { text } = this.draft;
      const leaves = !key || (key.name === 'ctrl-d' && text === '');
      const cancels = key?.name === 'ctrl-c';
      if (leaves || cancels || (key.name === 'enter' && isFinished(text))) {
        screen.leave(this.draft, cancels ? '^C' : '');
        if (leaves) return undefined;
        return cancels ? '' : text;
      }
      if (key.name !== 'ctrl-r') this.sought = undefined;
      await this.press(key);
    }
  }

  private press({ name, text }: Key): void | Promise<void> {
    const { draft } = this;
    switch (name) {
      case 'text':
        return this.insert(text);
      case 'enter':
      case 'alt-enter':
        return this.insert('\n');
      case 'tab':
        return draft.text.slice(lineStart(draft), draft.cursor).trim() === '' ? this.insert('  ') : this.complete();
      case 'up':
      case 'ctrl-p':
        return this.moveOrTurn(inNextLine(draft, 'up'), this.page - 1);
      case 'down':
      case 'ctrl-n':
        return this.moveOrTurn(inNextLine(draft, 'down'), this.page + 1);
      case 'ctrl-r':
        return this.searchBack();
      case 'ctrl-l':
        return this.surroundings.screen.clear();
      case 'ctrl-z':
        this.surroundings.screen.leave(draft);
        return this.surroundings.keyboard.suspend();
    }
    if (name in MOVES) this.draft = { ...draft, cursor: MOVES[name](draft) };
    if (name in DELETIONS) this.draft = replace(draft, DELETIONS[name](draft), '');
  }

  private insert(text: string): void {
    this.draft = replace(this.draft, this.draft.cursor, text);
  }

  private moveOrTurn(cursor: number | undefined, page: number): void {
    if (cursor === undefined) this.turnTo(page);
    else this.draft = { ...this.draft, cursor };
  }

  private turnTo(page: number): void {
    if (page < 0 || page >= this.pages.length) return;
    this.pages[this.page] = this.draft.text;
    this.page = page;
    this.draft = draftOf(this.pages[page]);
  }

  private searchBack(): void {
    const sought = (this.sought ??= this.draft.text.toLowerCase());
    this.turnTo(this.pages.findLastIndex((text, page) => page < this.page && text.toLowerCase().includes(sought)));
  }

  /** Adds as much as all the choices share. If that is nothing, lists them. */
  private async complete(): Promise<void> {
    const { draft, surroundings } = this;
    const { start, choices } = await surroundings.complete(draft);
    if (choices.length === 0) return;
    const shared = choices.map(({ text }) => text).reduce(sharedStart);
    if (choices.length === 1 || shared.length > draft.cursor - start) {
      this.draft = replace(draft, start, shared);
      return;
    }
    surroundings.screen.leave(draft);
    surroundings.screen.list(choices.map(({ label }) => label));
  }
}

function sharedStart(a: string, b: string): string {
  const [first, second] = [[...a], [...b]];
  const length = first.findIndex((character, i) => character.toLowerCase() !== second[i]?.toLowerCase());
  return length < 0 ? a : first.slice(0, length).join('');
}
