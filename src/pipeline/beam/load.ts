/** Reads a Beam YAML file into a pipeline. */
import { resolve } from 'node:path';
import { codeInFile, runScript } from '../code.js';
import type { Pipeline } from '../model.js';
import { atOnce, invalidAt, notImplementedAt } from '../origin.js';
import { combine } from './combine.js';
import { create } from './create.js';
import { readFrom, writeTo } from './files.js';
import { flatten } from './flatten.js';
import { join } from './join.js';
import { filter, mapToFields } from './mapping.js';
import { Setting } from './setting.js';
import { sql } from './sql.js';
import { assertEqual, logForTesting } from './testing.js';
import type { Transform, TransformType } from './transform.js';
import { joinOfTwo } from './two-input-join.js';
import { wire } from './wiring.js';
import { readYaml } from './yaml.js';

const TYPES: Readonly<Record<string, TransformType>> = {
  Create: create,
  ReadFromCsv: (config) => readFrom('csv', config),
  ReadFromJson: (config) => readFrom('json', config),
  ReadFromParquet: (config) => readFrom('parquet', config),
  WriteToCsv: (config) => writeTo('csv', config),
  WriteToJson: (config) => writeTo('json', config),
  WriteToParquet: (config) => writeTo('parquet', config),
  Sql: sql,
  Filter: filter,
  MapToFields: mapToFields,
  Combine: combine,
  Flatten: flatten,
  Join: join,
  TwoInputJoin: joinOfTwo,
  LogForTesting: logForTesting,
  AssertEqual: assertEqual,
};

/** Types that Beam has and tsql has not. Any other is taken for a slip. */
const UNBUILT_CONNECTORS = /^(ReadFrom|WriteTo)(?!Cs|Cv|CS|Js|JS|Par)/;
const UNBUILT_TYPES = `AssignTimestamps Enrichment Explode ExtractWindowingInfo MLTransform Partition PyTransform
  Reshuffle RunInference StripErrorMetadata ValidateWithSchema WindowInto`;

export function loadBeam(file: string): Pipeline {
  const document = readYaml(file);
  const options = document.optional('options');
  const streaming = options?.optional('streaming');
  if (streaming?.flag()) throw notImplementedAt(streaming.origin, 'streaming pipelines');
  const pipeline = document.required('pipeline');
  const group = pipeline.isList ? new Setting(new Map([['transforms', pipeline]]), pipeline.origin) : pipeline;
  const providers = [document, group].flatMap((holder) => holder.optional('providers')?.list() ?? []);
  const provided = providers.flatMap((provider) => [...(provider.optional('transforms')?.entries().keys() ?? [])]);
  const wired = wire(group, (spec) => transformOf(spec, provided));
  refuseSharedPaths(wired);
  const script = options?.optional('preprocessing_script');
  if (!script) return wired;
  const code = atOnce(script.origin, () => codeInFile(script.text(), script.origin));
  return { ...wired, setUp: (context) => runScript(code, context) };
}

function refuseSharedPaths({ steps }: Pipeline): void {
  const written = new Set<string>();
  for (const { path, origin } of steps.flatMap((step) => step.sinks)) {
    if (path === undefined) continue;
    if (written.has(resolve(path))) throw invalidAt(origin, `Another transform also writes '${path}'.`);
    written.add(resolve(path));
  }
}

function transformOf(spec: Setting, provided: readonly string[]): Transform {
  const type = spec.required('type');
  const name = type.text();
  if (provided.includes(name)) throw notImplementedAt(type.origin, `${name}, which comes from a provider`);
  if (UNBUILT_CONNECTORS.test(name) || UNBUILT_TYPES.split(/\s+/).includes(name))
    throw notImplementedAt(type.origin, `the transform ${name}`);
  const config = spec.optional('config') ?? new Setting(null, { ...spec.origin, key: `${spec.origin.key}.config` });
  return TYPES[type.nameOf('type of transform', Object.keys(TYPES))](config, spec);
}
