/** `tsql lineage`. */
import { mermaidOf } from '../pipeline/lineage/mermaid.js';
import { traceLineage } from '../pipeline/lineage/trace.js';
import type { Arguments } from './arguments.js';
import { withPipeline } from './pipeline.js';
import { print } from './standard-output.js';
import { COMMANDS } from './usage.js';

export async function lineageCommand(args: Arguments): Promise<void> {
  const format = args.choice('format', COMMANDS.lineage.formats);
  await withPipeline(args, async (pipeline, context) => {
    const lineage = await traceLineage(pipeline, context);
    await print(`${format === 'mermaid' ? mermaidOf(lineage) : JSON.stringify(lineage, null, 2)}\n`);
  });
}
