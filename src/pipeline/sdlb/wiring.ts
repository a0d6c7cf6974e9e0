/** Turns the selected actions into the steps of a pipeline. */
import { internalError } from '../../../planner/errors.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Context, Named, Reference, Sink, Source, Step } from '../model.js';
import { clusterFor } from '../places.js';
import type { Action } from './action.js';
import type { DataObject } from './data-object.js';
import { whileLocked } from './lock.js';
import { restrict, valuesFor, type PartitionValues } from './partition-values.js';
import type { Run } from './run-facts.js';
import { writeModeOf } from './save-mode.js';
import { Store, type WriteMode } from './store.js';

/** Several actions may write one data object, so a result is named after both. */
function resultName(action: Action, id: string): string {
  return `${action.id}/${id}`;
}

export class Wiring {
  private readonly stores = new Map<string, Store>();
  private readonly writers = new Map<string, Action[]>();

  constructor(
    private readonly actions: readonly Action[],
    dataObjects: ReadonlyMap<string, DataObject>,
    private readonly run: Run,
  ) {
    for (const [id, { files }] of dataObjects) if (files) this.stores.set(id, new Store(files));
    for (const action of actions)
      for (const id of action.outputIds) this.writers.set(id, [...this.writersOf(id), action]);
  }

  /** Every data object can be one: a table that is rewritten is read too. */
  sources(dataObjects: Iterable<DataObject>): Source[] {
    return Array.from(dataObjects, ({ id, origin, files }) => ({
      name: id,
      origin,
      path: files?.path,
      read: (context) => this.storeOf(id).read(context),
    }));
  }

  steps(): Step[] {
    return this.actions.map((action) => ({
      name: action.id,
      origin: action.origin,
      inputs: action.inputs.flatMap((input) => this.referencesTo(input, action)),
      outputs: action.outputIds.map((id) => resultName(action, id)),
      sinks: action.outputs.map((output) => this.sinkOf(output, action)),
      build: (frames, context) => this.build(action, frames, context),
      around: (work, context) => this.around(action, work, context),
    }));
  }

  private readonly storeOf = (id: string): Store => {
    const store = this.stores.get(id);
    if (!store) throw internalError(`The data object ${id} is used, though it is not built.`);
    return store;
  };

  private writersOf(id: string): Action[] {
    return this.writers.get(id) ?? [];
  }

  private valuesFor(id: string): PartitionValues {
    return valuesFor(this.storeOf(id).files.partitions, this.run.partitionValues);
  }

  private referencesTo(input: Named, reader: Action): Reference[] {
    const writers = this.writersOf(input.name);
    if (writers.length === 0) return [input];
    const readsBack = this.readsBack(input.name, reader);
    return writers.map((writer) => ({ name: resultName(writer, input.name), origin: input.origin, readsBack }));
  }

  /** Otherwise the reader is handed the writer's DataFrame, with its types. */
  private readsBack(id: string, reader: Action): boolean {
    const [store, [writer, ...others]] = [this.stores.get(id), this.writersOf(id)];
    if (!store || others.length > 0 || reader.breaksLineage || writer.rewritesTable) return true;
    const { filenameColumn, saveMode } = store.files;
    // Where the files hold just that DataFrame, reading them is cheaper than caching it.
    return filenameColumn !== undefined || (store.isFaithful && (writer.saveMode ?? saveMode) === 'Overwrite');
  }

  private async build(action: Action, given: readonly DataFrame[], context: Context): Promise<DataFrame[]> {
    if (action.deletesInput) this.storeOf(action.inputIds[0]).checkDeletion(context);
    const inputs = new Map<string, DataFrame>();
    let position = 0;
    for (const id of action.inputIds) {
      const writers = Math.max(1, this.writersOf(id).length);
      inputs.set(id, await this.inputOf(id, { action, frames: given.slice(position, (position += writers)) }, context));
    }
    for (const { name } of action.recursiveInputs ?? []) {
      const frame = await this.earlierContent(name, context);
      if (frame) inputs.set(name, frame);
    }
    for (const [id, frame] of inputs) {
      if (!action.unfilteredIds?.includes(id)) inputs.set(id, restrict(frame, this.valuesFor(id)));
    }
    const outputs = await action.transform(inputs, { ...context, run: this.run, storeOf: this.storeOf });
    // The first write may replace what the second is made from.
    if (context.phase === 'run' && action.recursiveInputs?.length && outputs.length > 1) {
      for (const output of outputs) await output.cache().count();
    }
    return outputs;
  }

  private async inputOf(
    id: string,
    { action, frames }: { action: Action; frames: readonly DataFrame[] },
    context: Context,
  ): Promise<DataFrame> {
    if (this.writersOf(id).length === 0 || !this.readsBack(id, action)) return frames[0];
    if (context.phase === 'run') return this.storeOf(id).readBack(context);
    return this.storeOf(id).preview(frames.reduce((a, b) => a.unionByName(b, { allowMissingColumns: true })));
  }

  /** Before its first write, a recursive input is empty if its columns are known, and otherwise not there. */
  private async earlierContent(id: string, context: Context): Promise<DataFrame | undefined> {
    const store = this.storeOf(id);
    const fields = store.files.schema ?? store.files.schemaMin;
    return fields.length > 0 || (await store.exists(context)) ? store.readOrEmpty(context, fields) : undefined;
  }

  private sinkOf({ name, origin }: Named, action: Action): Sink {
    const mode = (): WriteMode => {
      const { files } = this.storeOf(name);
      return action.rewritesTable
        ? { mode: 'overwrite' }
        : writeModeOf(action.saveMode ?? files.saveMode, files, this.run);
    };
    return {
      name,
      origin,
      input: resultName(action, name),
      path: this.stores.get(name)?.files.path,
      check: (frame, context) => this.storeOf(name).checkWrite(frame, mode(), context),
      write: (frame, context) => this.storeOf(name).write(frame, mode(), context),
    };
  }

  private async around(action: Action, work: () => Promise<void>, context: Context): Promise<void> {
    const [inputId] = action.inputIds;
    const deleteInput = action.deletesInput && (await this.storeOf(inputId).planDeletion(this.valuesFor(inputId)));
    const tables = action.outputIds.map((id) => this.storeOf(id).files).filter(({ table }) => table);
    const lockable = tables.map(({ path }) => path).filter((path) => !clusterFor(path, context));
    try {
      await whileLocked(lockable, work);
    } finally {
      action.release?.();
    }
    if (deleteInput) deleteInput();
  }
}
