/** The section `actions`. */
import { quoteName, type TsqlError } from '../../../planner/errors.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { namesOf } from '../columns.js';
import type { Named } from '../model.js';
import { invalidAt, unknownName, type Origin } from '../origin.js';
import type { Attributes, Setting } from './attributes.js';
import { SAVE_MODES, type DataObject, type SaveMode } from './data-object.js';
import { deduplicate, historize, type Table } from './history.js';
import type { RunContext } from './run-facts.js';
import type { Selectable } from './select-actions.js';
import type { Store } from './store.js';
import { applyOneToOne, checkNames, ManyToManyChain } from './transformers/chains.js';
import { readManyToMany, readOldManyToMany, readOldOneToOne, readOneToOne } from './transformers/types.js';

export interface Action extends Selectable, Behaviour {
  readonly origin: Origin;
  readonly breaksLineage: boolean;
  readonly unbuilt: readonly TsqlError[];
}

export interface ActionContext extends RunContext {
  readonly storeOf: (id: string) => Store;
}

interface Behaviour {
  readonly inputs: readonly Named[];
  readonly outputs: readonly Named[];
  /** Read as they were before the run, and not waited for. */
  readonly recursiveInputs?: readonly Named[];
  /** The inputs that partition values do not restrict. */
  readonly unfilteredIds?: readonly string[];
  readonly saveMode?: SaveMode;
  /** Its result is the whole new content of its output. */
  readonly rewritesTable?: boolean;
  readonly deletesInput?: boolean;
  /** From the inputs, by id, to a DataFrame for each output. */
  transform(inputs: ReadonlyMap<string, DataFrame>, context: ActionContext): Promise<DataFrame[]>;
  /** Frees what `transform` has cached. */
  release?(): void;
}

type DataObjects = ReadonlyMap<string, DataObject>;
type Rewrite = (frame: DataFrame, table: Table, context: RunContext) => Promise<DataFrame>;

const TYPES: Readonly<Record<string, (attributes: Attributes, dataObjects: DataObjects) => Behaviour>> = {
  CopyAction: readCopy,
  CustomDataFrameAction: readCustom,
  CustomSparkAction: readCustom,
  DeduplicateAction: readDeduplicate,
  HistorizeAction: readHistorize,
};

/** What transformers took over in SDLB 2.0.5. */
const RETIRED = ['columnBlacklist', 'columnWhitelist', 'additionalColumns', 'standardizeDatatypes', 'filterClause'];

export function readAction(id: string, entry: Setting, dataObjects: DataObjects): Action {
  return entry.read((attributes) => {
    const behaviour = (attributes.type(TYPES) ?? readWiring)(attributes, dataObjects);
    const { inputs, outputs, recursiveInputs = [] } = behaviour;
    const unknown = [...inputs, ...outputs, ...recursiveInputs].find(({ name }) => !dataObjects.has(name));
    if (unknown) throw unknownName('data object', unknown, dataObjects.keys());
    attributes.ignore('id', 'persist');
    attributes.notBuilt('executionMode', 'executionCondition', 'metricsFailCondition', 'expectations', 'agentId');
    const metadata = attributes.get('metadata')?.entries;
    return {
      ...behaviour,
      id,
      origin: entry.origin,
      feed: metadata?.get('feed')?.text,
      title: metadata?.get('name')?.text,
      inputIds: namesOf(inputs),
      outputIds: namesOf(outputs),
      outputLayers: outputs.map(({ name }) => dataObjects.get(name)?.layer),
      breaksLineage: attributes.get('breakDataFrameLineage')?.flag ?? false,
      unbuilt: entry.unbuilt,
    };
  });
}

/** An id that is listed twice counts once. */
function idsIn(list: Setting | undefined): Named[] {
  return [...new Map(list?.items.map(({ text, named }) => [text, named])).values()];
}

/** An action that is not built can never run, but selectors need its place in the graph. */
function readWiring(attributes: Attributes): Behaviour {
  const ids = (name: string): Named[] => idsIn(attributes.get(`${name}s`)).concat(attributes.get(name)?.named ?? []);
  return { inputs: ids('inputId'), outputs: ids('outputId'), transform: () => Promise.resolve([]) };
}

function readOneToOneAction(attributes: Attributes): Behaviour {
  const [input, output] = [attributes.require('inputId').named, attributes.require('outputId').named];
  const old = attributes.get('transformer');
  const chain = (old ? readOldOneToOne(old) : []).concat(
    attributes.get('transformers')?.items.flatMap(readOneToOne) ?? [],
  );
  checkNames(chain);
  return {
    inputs: [input],
    outputs: [output],
    transform: (inputs, context) =>
      Promise.all(Array.from(inputs, ([id, frame]) => applyOneToOne(chain, { id, frame }, context))),
  };
}

function readCopy(attributes: Attributes): Behaviour {
  attributes.notBuilt(...RETIRED);
  return {
    ...readOneToOneAction(attributes),
    deletesInput: attributes.get('deleteDataAfterRead')?.flag,
    saveMode: attributes.get('saveModeOptions')?.read((options) => {
      return options.type({ SaveModeGenericOptions: true })
        ? options.require('saveMode').choice(SAVE_MODES)
        : undefined;
    }),
  };
}

function readCustom(attributes: Attributes): Behaviour {
  const [inputs, outputs] = [idsIn(attributes.require('inputIds')), idsIn(attributes.require('outputIds'))];
  if (outputs.length === 0) throw invalidAt(attributes.origin, 'The action needs at least one output.');
  const [inputIds, outputIds] = [namesOf(inputs), namesOf(outputs)];
  const unfiltered = idsIn(attributes.get('inputIdsToIgnoreFilter'));
  const recursiveInputs = idsIn(attributes.get('recursiveInputIds'));
  requireAmong(
    [...inputIds, ...namesOf(recursiveInputs)],
    unfiltered.concat(attributes.get('mainInputId')?.named ?? []),
  );
  requireAmong(outputIds, [attributes.get('mainOutputId')?.named ?? []].flat());
  const old = attributes.get('transformer');
  const listed = attributes.get('transformers')?.items.flatMap(readManyToMany) ?? [];
  const chain = new ManyToManyChain(listed.concat(old ? readOldManyToMany(old) : []));
  return {
    inputs,
    outputs,
    recursiveInputs,
    unfilteredIds: namesOf(unfiltered),
    transform: (frames, context) => chain.apply(frames, outputs, { ...context, inputIds, outputIds }),
    release: () => chain.release(),
  };
}

function requireAmong(ids: readonly string[], references: readonly Named[]): void {
  const stray = references.find(({ name }) => !ids.includes(name));
  if (stray) throw unknownName('data object of this action', stray, ids);
}

/** A merge gives the rows that a rewrite gives, so both modes rewrite. */
function readDeduplicate(attributes: Attributes, dataObjects: DataObjects): Behaviour {
  attributes.ignore('mergeModeEnable');
  attributes.notBuilt('mergeModeAdditionalJoinPredicate');
  const stampsOnlyChanges = attributes.get('updateCapturedColumnOnlyWhenChanged')?.flag ?? false;
  return readRewrite(attributes, dataObjects, (frame, table, context) =>
    deduplicate(frame, { ...table, stampsOnlyChanges }, context),
  );
}

function readHistorize(attributes: Attributes, dataObjects: DataObjects): Behaviour {
  const [whitelist, blacklist] = [attributes.get('historizeWhitelist'), attributes.get('historizeBlacklist')];
  if (whitelist && blacklist)
    throw invalidAt(blacklist.origin, 'There can be a whitelist or a blacklist, but not both.');
  const merges = attributes.get('mergeModeEnable');
  if (merges?.flag)
    merges.notBuilt('historizing with mergeModeEnable', 'Without it the history is the same, but has no dl_hash.');
  attributes.notBuilt(
    'mergeModeAdditionalJoinPredicate',
    'mergeModeCDCColumn',
    'mergeModeCDCDeletedValue',
    'timeAxisUnit',
  );
  const comparison = { whitelist, blacklist, filter: attributes.get('filterClause') };
  return readRewrite(attributes, dataObjects, (frame, table, context) =>
    historize(frame, { ...table, ...comparison }, context),
  );
}

function readRewrite(attributes: Attributes, dataObjects: DataObjects, rewrite: Rewrite): Behaviour {
  const oneToOne = readOneToOneAction(attributes);
  const [output] = oneToOne.outputs;
  const keys = primaryKeyOf(output, dataObjects);
  const evolution = {
    dropsColumns: attributes.get('ignoreOldDeletedColumns')?.flag ?? false,
    dropsNestedColumns: attributes.get('ignoreOldDeletedNestedColumns')?.flag ?? true,
  };
  async function transform(inputs: ReadonlyMap<string, DataFrame>, context: ActionContext): Promise<DataFrame[]> {
    const [frame] = await oneToOne.transform(inputs, context);
    return [await rewrite(frame, { store: context.storeOf(output.name), keys, evolution }, context)];
  }
  return { ...oneToOne, rewritesTable: true, transform };
}

function primaryKeyOf({ name, origin }: Named, dataObjects: DataObjects): readonly string[] {
  const files = dataObjects.get(name)?.files;
  const keys = files?.table?.primaryKey ?? [];
  if (!files || keys.length > 0) return keys;
  const hint = 'Use a ParquetFileDataObject or a HiveTableDataObject, and give it table.primaryKey.';
  throw invalidAt(origin, `${quoteName(name)} is not a table with a primary key.`, hint);
}
