/** From the command line to a pipeline, and an engine for it. */
import { TempFolder } from '../../exec/temp/temp-folder.js';
import { notImplemented } from '../../planner/errors.js';
import { Engine } from '../engine.js';
import type { Context, Pipeline } from '../pipeline/model.js';
import { PySpark } from '../pipeline/pyspark/pyspark.js';
import type { PartitionValues } from '../pipeline/sdlb/partition-values.js';
import { wrongCall, type Arguments } from './arguments.js';
import { closeBeforeExit } from './exit.js';
import { asPartOfCall, callOf, engineOptionsOf } from './setup.js';
import { SDLB_OPTIONS } from './usage.js';

const EVERY_ACTION = 'ids:.*';

export async function withPipeline(
  args: Arguments,
  use: (pipeline: Pipeline, context: Omit<Context, 'phase'>) => Promise<void>,
): Promise<void> {
  const given = engineOptionsOf(args);
  const pipeline = await loadPipeline(args);
  const options = { ...given, conf: { ...Object.fromEntries(pipeline.conf ?? []), ...given.conf } };
  const local = asPartOfCall(() => new Engine({ ...options, remote: undefined }));
  const cluster = options.remote === undefined ? undefined : asPartOfCall(() => new Engine(options));
  if (cluster) closeBeforeExit(cluster);
  const temp = new TempFolder(options.tempDir);
  const pySpark = new PySpark(options, temp);
  try {
    await use(pipeline, { engine: cluster ?? local, local, cluster, pySpark, temp, warn: callOf(args).warn });
  } finally {
    await pySpark.close();
    temp.remove();
  }
}

async function loadPipeline(args: Arguments): Promise<Pipeline> {
  const { operands } = args;
  if (operands.length + Number(args.has('config')) !== 1) {
    throw wrongCall('Give one YAML file, or -c with a configuration.', `See tsql ${args.command} --help.`);
  }
  if (args.has('config')) return loadConfiguration(args);
  if (/\.(conf|properties)$/.test(operands[0])) throw wrongCall('A configuration of SDLB needs -c before it.');
  const stray = SDLB_OPTIONS.find((name) => args.has(name));
  if (stray) throw wrongCall(`--${stray} is for configurations of SDLB, and not for YAML files.`);
  return (await import('../pipeline/beam/load.js')).loadBeam(operands[0]);
}

async function loadConfiguration(args: Arguments): Promise<Pipeline> {
  const unbuilt = (['state-path', 'streaming'] as const).find((name) => args.has(name));
  if (unbuilt) throw notImplemented(`--${unbuilt}`);
  if (args.command === 'run' && !args.has('feed-sel')) {
    throw wrongCall(
      '--feed-sel must say which actions to run.',
      `For all of them, write --feed-sel '${EVERY_ACTION}'.`,
    );
  }
  return (await import('../pipeline/sdlb/load.js')).loadSdlb({
    locations: args.list('config').flatMap((list) => list.split(',')),
    selector: args.text('feed-sel') ?? EVERY_ACTION,
    application: args.text('name'),
    partitionValues: partitionValuesOf(args),
  });
}

function partitionValuesOf(args: Arguments): PartitionValues {
  const single = args
    .pairs('partition-values')
    .flatMap(([column, values]) => values.split(',').map((value) => new Map([[column, value]])));
  const multiple = args.text('multi-partition-values')?.split(';') ?? [];
  if (single.length > 0 && multiple.length > 0) {
    throw wrongCall('Give --partition-values or --multi-partition-values, not both.');
  }
  return single.concat(multiple.map((entry) => new Map(entry.split(',').map(pairOf))));
}

function pairOf(text: string): [string, string] {
  const split = text.indexOf('=');
  if (split > 0) return [text.slice(0, split), text.slice(split + 1)];
  throw wrongCall(`--multi-partition-values takes pairs such as day=1, not '${text}'.`);
}
