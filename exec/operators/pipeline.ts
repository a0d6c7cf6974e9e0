/** Makes one task's generators from a stage's operators. */
import { internalError } from '../../planner/errors.js';
import type { Operator, OperatorId } from '../../planner/physical/plan.js';
import type { ReadSplit } from '../formats/format.js';
import type { Address } from '../memory/heap.js';
import type { JobTask } from '../scheduler/job-task.js';
import { aggregate } from './aggregate/aggregate.js';
import { generate } from './generate.js';
import { broadcastJoin, type BroadcastBinding } from './join/broadcast-join.js';
import { shuffledJoin, type ShuffleBinding } from './join/shuffled-join.js';
import { eachMorsel, type Morsels } from './morsel.js';
import { Cutoff } from './sort/cutoff.js';
import { sort } from './sort/sort.js';
import { topN } from './sort/top-n.js';
import {
  exchangeMorsels,
  rangeMorsels,
  scanMorsels,
  valuesMorsels,
  type CountedBinding,
  type ExchangeBinding,
  type ScanBinding,
} from './sources.js';
import { expand, filter, limit, project } from './streaming.js';
import { window } from './window/window.js';

/** What the tasks of a stage share for one operator: its input data, and any state in the heap. */
export type Binding =
  | ScanBinding
  | ExchangeBinding
  | CountedBinding
  | BroadcastBinding
  | ShuffleBinding
  | { readonly kind: 'limit'; readonly given: Address };

export interface Pipeline {
  readonly root: Operator;
  readonly bindings: ReadonlyMap<OperatorId, Binding>;
  /** Whether to count the rows and time of each operator. */
  readonly measures: boolean;
}

export function openPipeline(
  { root, bindings, measures }: Pipeline,
  readers: ReadonlyMap<string, ReadSplit>,
  task: JobTask,
): Morsels {
  function bound<K extends Binding['kind']>({ id }: Operator, kind: K): Extract<Binding, { kind: K }> {
    const binding = bindings.get(id);
    if (binding?.kind !== kind) throw internalError(`An operator has no ${kind} binding.`);
    return binding as Extract<Binding, { kind: K }>;
  }

  /** By the scan that applies each. */
  const cutoffs = new Map<OperatorId, Cutoff>();

  function* union(inputs: readonly Operator[]): Morsels {
    for (const input of inputs) yield* open(input);
  }

  function create(operator: Operator): Morsels {
    switch (operator.kind) {
      case 'scan':
        return scanMorsels(operator, { ...bound(operator, 'scan'), cutoff: cutoffs.get(operator.id) }, readers, task);
      case 'values':
        return valuesMorsels(operator, bound(operator, 'counted'), task);
      case 'range':
        return rangeMorsels(operator, bound(operator, 'counted'), task);
      case 'exchange':
        return exchangeMorsels(operator, bound(operator, 'exchange'), task);
      case 'union':
        return union(operator.inputs);
      case 'project':
        return project(operator, open(operator.input), task);
      case 'filter':
        return filter(operator, open(operator.input), task);
      case 'expand':
        return expand(operator, open(operator.input), task);
      case 'generate':
        return generate(operator, open(operator.input), task);
      case 'join':
        return operator.strategy === 'broadcast'
          ? broadcastJoin(operator, open(operator.probe), bound(operator, 'broadcast'), task)
          : shuffledJoin(operator, open(operator.probe), bound(operator, 'shuffle'), task);
      case 'aggregate':
        return aggregate(operator, open(operator.input), task);
      case 'sort':
        return sort(operator, open(operator.input), task);
      case 'topN': {
        const cutoff = Cutoff.of(operator);
        if (cutoff) cutoffs.set(cutoff.place.scan, cutoff);
        return topN(operator, open(operator.input), cutoff, task);
      }
      case 'limit':
        return limit(operator, open(operator.input), bound(operator, 'limit').given);
      case 'window':
        return window(operator, open(operator.input), task);
    }
  }

  function open(operator: Operator): Morsels {
    return measures ? measured(create(operator), operator.id, task) : create(operator);
  }
  return open(root);
}

function measured(morsels: Morsels, id: OperatorId, task: JobTask): Morsels {
  const metrics = task.metricsOf(id);
  return eachMorsel(morsels, function* (morsel) {
    let resumed = performance.now();
    for (const batch of morsel.batches()) {
      metrics.rows += batch.length;
      metrics.milliseconds += performance.now() - resumed;
      yield batch;
      resumed = performance.now();
    }
    metrics.milliseconds += performance.now() - resumed;
  });
}
