/** The section `global`. */
import { Configuration } from '../../configuration.js';
import type { Code } from '../code.js';
import { atOnce } from '../origin.js';
import type { Attributes, Setting } from './attributes.js';
import { readCode } from './transformers/code.js';

export interface Global {
  readonly conf: ReadonlyMap<string, string>;
  readonly mayOverwriteAll: readonly string[];
  readonly script?: () => Code;
  /** The UDFs in Scala and Python, by name. */
  readonly foreignFunctions: ReadonlyMap<string, Setting>;
  /** The settings that would give a table's history another form. */
  readonly historySettings: readonly Setting[];
}

const CLUSTER_SETTINGS = `kryoClasses statusInfo enableHive memoryLogTimer shutdownHookLogger stateListeners uiBackend
  secretProviders hadoopOptions pluginOptions pluginsOptions allowAsRecursiveInput runtimeDataNumberOfExecutionsToKeep
  synchronousStreamingTriggerIntervalSec`;
const HISTORY_SETTINGS = ['capturedColumnName', 'delimitedColumnName', 'historizationUpperHorizonTimestamp'];

export const NO_GLOBAL: Global = {
  conf: new Map(),
  mayOverwriteAll: [],
  foreignFunctions: new Map(),
  historySettings: [],
};

export function readGlobal(attributes: Attributes): Global {
  attributes.ignore(...CLUSTER_SETTINGS.split(/\s+/));
  const environment = attributes.get('environment')?.entries;
  const caseSensitive = environment?.get('caseSensitive');
  if (caseSensitive?.flag) caseSensitive.notBuilt('names that depend on letter case');
  return {
    conf: readConf(attributes.get('sparkOptions')),
    mayOverwriteAll: attributes.get('allowOverwriteAllPartitionsWithoutPartitionValues')?.texts ?? [],
    script: attributes.get('script')?.read((script) => readCode(script, 'typescript')),
    foreignFunctions: new Map(
      ['sparkUDFs', 'pythonUDFs'].flatMap((name) => [...(attributes.get(name)?.entries ?? [])]),
    ),
    historySettings: HISTORY_SETTINGS.flatMap((name) => environment?.get(name) ?? []),
  };
}

function readConf(setting: Setting | undefined): ReadonlyMap<string, string> {
  const conf = setting?.options ?? new Map<string, string>();
  if (setting) atOnce(setting.origin, () => new Configuration(conf));
  return conf;
}
