/** The `options` and `runtimeOptions` of a transformer. */
import type { Attributes } from '../attributes.js';
import { runtimeText, type RunContext } from '../run-facts.js';

export type Options = (context: RunContext & { outputIds?: readonly string[] }) => Promise<Map<string, string>>;

export function readOptions(attributes: Attributes): Options {
  const fixed = attributes.get('options')?.options ?? [];
  const computed = attributes.get('runtimeOptions')?.entries ?? [];
  return async (context) => {
    const options = new Map([['isExec', String(context.phase === 'run')], ...fixed]);
    if (context.outputIds?.length === 1) options.set('outputDataObjectId', context.outputIds[0]);
    for (const [key, expression] of computed) {
      const text = await runtimeText(expression, context);
      if (text !== undefined) options.set(key, text);
    }
    return options;
  };
}
