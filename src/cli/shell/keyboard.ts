/** Keys from the terminal, in order. Those typed while a query runs wait for the next prompt, except Ctrl-C. */
import { emitKeypressEvents, type Key as Keypress } from 'node:readline';

/** A key by a name such as `ctrl-a`, `alt-left` or `enter`. Typed or pasted text has the name `text`. */
export interface Key {
  readonly name: string;
  readonly text: string;
}

/** With this on, the terminal marks pasted text, so that its tabs and line ends are not taken for keys. */
const [MARK_PASTES, UNMARK_PASTES] = ['\x1b[?2004h', '\x1b[?2004l'];

export class Keyboard {
  /** While this is set, Ctrl-C calls it, and drops what was typed ahead. */
  onInterrupt: (() => void) | undefined;
  private readonly waiting: Key[] = [];
  private wake: (() => void) | undefined;
  private pasted: string | undefined;
  private hasEnded = false;
  private wasReturn = false;

  constructor(
    private readonly input: NodeJS.ReadStream,
    private readonly output: NodeJS.WriteStream,
  ) {
    emitKeypressEvents(input);
    input.on('keypress', (_, keypress: Keypress) => this.receive(keypress));
    input.on('end', () => {
      this.hasEnded = true;
      this.interrupt();
    });
    this.takeTerminal();
    process.on('exit', () => this.output.write(UNMARK_PASTES));
  }

  get hasKeysWaiting(): boolean {
    return this.waiting.length > 0;
  }

  get hasInterruptWaiting(): boolean {
    return this.waiting.some(({ name }) => name === 'ctrl-c');
  }

  /** Gives undefined when the terminal has gone. */
  async next(): Promise<Key | undefined> {
    while (!this.hasKeysWaiting && !this.hasEnded) await new Promise<void>((wake) => (this.wake = wake));
    return this.waiting.shift();
  }

  interrupt(): void {
    if (!this.onInterrupt) return this.add({ name: 'ctrl-c', text: '' });
    this.waiting.length = 0;
    this.onInterrupt();
  }

  /** Does what Ctrl-Z does outside raw mode, and returns when the job is continued. */
  suspend(): void {
    if (process.platform === 'win32') return;
    this.output.write(UNMARK_PASTES);
    this.input.setRawMode(false);
    process.kill(0, 'SIGTSTP');
    this.takeTerminal();
  }

  close(): void {
    this.input.pause();
  }

  private takeTerminal(): void {
    this.input.setRawMode(true);
    this.output.write(MARK_PASTES);
  }

  private receive(keypress: Keypress): void {
    const { name, sequence = '' } = keypress;
    const isSecondOfPair = this.wasReturn && sequence === '\n';
    this.wasReturn = sequence === '\r';
    if (isSecondOfPair) return;

    if (name === 'paste-start') this.pasted = '';
    else if (this.pasted !== undefined && name !== 'paste-end') this.pasted += this.wasReturn ? '\n' : sequence;
    else if (this.pasted !== undefined) {
      this.add({ name: 'text', text: this.pasted });
      this.pasted = undefined;
    } else if (sequence === '\x03') this.interrupt();
    else this.add(keyOf(keypress));
  }

  private add(key: Key): void {
    this.waiting.push(key);
    this.wake?.();
  }
}

function keyOf({ name, ctrl, meta, sequence = '' }: Keypress): Key {
  if (/^\P{Cc}+$/u.test(sequence)) return { name: 'text', text: sequence };
  return { name: `${ctrl ? 'ctrl-' : ''}${meta ? 'alt-' : ''}${name === 'return' ? 'enter' : name}`, text: '' };
}
