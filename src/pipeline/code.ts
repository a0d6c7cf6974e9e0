/** Loads the JavaScript and TypeScript in a pipeline. It runs with all the rights of the process, as any program does. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import type * as Sucrase from 'sucrase';
import { reading } from '../../exec/file-errors.js';
import { TsqlError } from '../../planner/errors.js';
import type { Context } from './model.js';
import { at, type Origin } from './origin.js';

export interface Code {
  /** A function, or a module whose default export is one. */
  readonly text: string;
  readonly language: 'javascript' | 'typescript';
  /** The file that holds the text. Its imports are found from there. */
  readonly file: string;
  readonly origin: Origin;
}

export type UserFunction = (...args: unknown[]) => Promise<unknown>;

const LIBRARY = 'tsql-engine';
const MODULE_SYNTAX =
  /(^|[;}])[ \t]*(import\b\s*[\w{*'"]|export\s*(\{|\*|\b(default|function|async|const|let|var|class)\b))/m;
const LOCAL_ENDINGS = ['', '.ts', '.js'];

export function codeInFile(file: string, origin: Origin): Code {
  const text = reading(file, () => readFileSync(file, 'utf8'));
  return { text, language: /\.[cm]?ts$/.test(file) ? 'typescript' : 'javascript', file, origin };
}

/** Whatever the code throws, in loading or when it is called, becomes an error at its origin. */
export async function loadFunction(code: Code): Promise<UserFunction> {
  const isModule = MODULE_SYNTAX.test(code.text) || /\bmodule\.exports\b/.test(code.text);
  const text = isModule ? code.text : `module.exports = (${code.text.trimEnd().replace(/;$/, '')}\n)`;
  const loader = new Loader(await import('../index.js'));
  const main = await guarded(code.origin, () => {
    const exported = loader.run({ ...code, text });
    const found = typeof exported === 'function' ? exported : (exported as { default?: unknown } | null)?.default;
    if (typeof found === 'function') return found as UserFunction;
    throw new Error('It must be a function, or a module whose default export is one.');
  });
  return (...args) => guarded(code.origin, () => main(...args));
}

/** A pipeline's `setUp`, from a script that is a function of the engine. */
export async function runScript(code: Code, { engine }: Context): Promise<void> {
  await (
    await loadFunction(code)
  )(engine);
}

function guarded<T>(origin: Origin, work: () => T | Promise<T>): Promise<T> {
  return at(origin, async () => {
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof TsqlError) throw cause;
      throw new TsqlError('USER_CODE_FAILED', { message: `The code failed with ${String(cause)}`, cause });
    }
  });
}

function toCommonJs({ text, language }: Code): string {
  if (language === 'javascript' && !MODULE_SYNTAX.test(text)) return text;
  const { transform } = createRequire(import.meta.url)('sucrase') as typeof Sucrase;
  const transforms: Sucrase.Transform[] = language === 'typescript' ? ['typescript', 'imports'] : ['imports'];
  return transform(text, { transforms, disableESTransforms: true }).code;
}

/** Node's own loader knows no TypeScript, and would give the code a second copy of this library. */
class Loader {
  private readonly modules = new Map<string, { exports: unknown }>();

  constructor(private readonly library: object) {}

  run(code: Code): unknown {
    const filename = resolve(code.file);
    const module = { exports: {} };
    this.modules.set(filename, module);
    const scope = {
      module,
      exports: module.exports,
      require: (name: string) => this.require(name, code),
      __filename: filename,
      __dirname: dirname(filename),
    };
    const body = compileFunction(toCommonJs(code), Object.keys(scope), { filename });
    Reflect.apply(body, undefined, Object.values(scope));
    return module.exports;
  }

  private require(name: string, { file, origin }: Code): unknown {
    if (name === LIBRARY) return this.library;
    const path = resolve(dirname(file), name);
    // TypeScript has its files imported under the names that they would have once compiled.
    const choices = [...LOCAL_ENDINGS.map((ending) => path + ending), path.replace(/js$/, 'ts')];
    const local = name.startsWith('.') && choices.find((choice) => /\.[cm]?[jt]s$/.test(choice) && existsSync(choice));
    if (!local) return createRequire(resolve(file))(name);
    return this.modules.get(local)?.exports ?? this.run(codeInFile(local, origin));
  }
}
