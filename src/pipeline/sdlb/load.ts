/** Reads a configuration of Smart Data Lake Builder as a pipeline. Every entry is validated, selected or not. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import { runScript } from '../code.js';
import type { Context, Pipeline, Step } from '../model.js';
import { invalidAt, notImplementedAt } from '../origin.js';
import { readAction, type Action } from './action.js';
import { isSlipFor, Setting } from './attributes.js';
import { readConfiguration } from './config-files.js';
import { readConnection, readDataObject, type DataObject } from './data-object.js';
import { NO_GLOBAL, readGlobal, type Global } from './global.js';
import { unusedColumns, type PartitionValues } from './partition-values.js';
import { selectActions } from './select-actions.js';
import { Wiring } from './wiring.js';

export interface SdlbCall {
  /** Files and folders. */
  readonly locations: readonly string[];
  readonly selector: string;
  readonly application?: string;
  readonly partitionValues: PartitionValues;
}

export function loadSdlb({ locations, selector, application = selector, partitionValues }: SdlbCall): Pipeline {
  const root = readConfiguration(locations);
  const global = root.entries.get('global')?.read(readGlobal) ?? NO_GLOBAL;
  const connections = readSection(root, 'connections', (_, entry) => readConnection(entry));
  const dataObjects = readSection(root, 'dataObjects', (id, entry) => readDataObject(id, entry, connections));
  const declared = readSection(root, 'actions', (id, entry) => readAction(id, entry, dataObjects));
  const actions = selectActions([...declared.values()], selector).sort((a, b) => (a.id < b.id ? -1 : 1));

  const { conf, script, mayOverwriteAll } = global;
  const run = { feed: selector, application, partitionValues, mayOverwriteAll, startedAt: new Date() };
  const wiring = new Wiring(actions, dataObjects, run);
  const partitions = [...dataObjects.values()].flatMap(({ files }) => files?.partitions ?? []);
  async function setUp(context: Context): Promise<void> {
    const [unbuilt] = root.unbuilt.concat(actions.flatMap((action) => unbuiltNeeds(action, dataObjects, global)));
    if (unbuilt) throw unbuilt;
    for (const name of unusedColumns(partitions, partitionValues)) {
      context.warn(`No data object is partitioned by ${quoteName(name)}, so its values restrict nothing.`);
    }
    if (script) await runScript(script(), context);
  }
  const steps = wiring.steps().map((step) => namingForeignFunctions(step, global));
  return { sources: wiring.sources(dataObjects.values()), steps, conf, setUp };
}

function readSection<T>(root: Setting, name: string, read: (id: string, entry: Setting) => T): Map<string, T> {
  const sections = root.entries;
  const slip = [...sections].find(([key]) => isSlipFor(key, name) && !sections.has(name) && name !== 'connections');
  if (slip) throw invalidAt(slip[1].origin, `The section must be spelt ${quoteName(name)}.`);
  const entries = Array.from(sections.get(name)?.entries ?? [], ([id, { value, origin }]) => {
    if (!/^[\w-]+$/.test(id)) throw invalidAt(origin, 'An id can hold only letters, digits, _ and -.');
    return [id, read(id, new Setting(value, origin.key))] as const;
  });
  return new Map(entries);
}

function unbuiltNeeds(action: Action, dataObjects: ReadonlyMap<string, DataObject>, global: Global): TsqlError[] {
  const used = [...action.inputs, ...(action.recursiveInputs ?? []), ...action.outputs];
  const historySettings = action.rewritesTable ? global.historySettings : [];
  return [
    ...action.unbuilt,
    ...used.flatMap(({ name }) => dataObjects.get(name)?.unbuilt ?? []),
    ...action.outputIds.flatMap((id) => dataObjects.get(id)?.files?.unbuiltWrites ?? []),
    ...historySettings.map(({ origin }) => notImplementedAt(origin, 'this setting of historization')),
  ];
}

/** Only the SQL can tell whether an action needs a UDF that is written in Scala or Python. */
function namingForeignFunctions(step: Step, { foreignFunctions }: Global): Step {
  const build: Step['build'] = async (inputs, context) => {
    try {
      return await step.build(inputs, context);
    } catch (error) {
      if (!(error instanceof TsqlError) || error.code !== 'UNRESOLVED_ROUTINE') throw error;
      const message = error.details.message.toLowerCase();
      const needed = [...foreignFunctions].find(([name]) => message.includes(quoteName(name.toLowerCase())));
      if (!needed) throw error;
      const [name, { origin }] = needed;
      throw notImplementedAt(origin, `UDFs in Scala or Python, such as ${name}`, 'Register it in global.script.');
    }
  };
  return { ...step, build };
}
