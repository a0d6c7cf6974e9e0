/** AND, OR, CASE and coalesce: later operands run only on the rows that the earlier ones left open. */
import { BOOLEAN, type DataType } from '../../planner/types.js';
import { type Address, kernels } from '../memory/heap.js';
import { flatten } from '../vector/flatten.js';
import { bothValid, invertedMask, rowsWhereClear, rowsWhereSet, validityOf } from '../vector/masks.js';
import { composeRows } from '../vector/select.js';
import { ALL_VALID, flatVector, nullVector, type Selection } from '../vector/vector.js';
import type { Evaluate, Frame, Node } from './frame.js';
import { mergeRows, type Patch } from './merge-rows.js';

/** With more conditions than this, each gives its memory back before the next runs. */
const FEW_CONDITIONS = 8;

/** The rows of a frame that no condition has decided yet. */
class OpenRows {
  readonly mask: Address;
  count: number;

  constructor(
    private readonly frame: Frame,
    private readonly rule: { readonly decisive: boolean; readonly conditions: number },
  ) {
    this.count = frame.length;
    this.mask = frame.scratch.allocateFilled(frame.length, 1);
  }

  /** Closes the rows where the condition has the decisive value. `onNulls` gets its validity, if it has one. */
  apply(condition: Node, onNulls?: (validity: Address) => void): void {
    const work = (frame: Frame): void => {
      const { data, validity } = this.test(condition, frame);
      kernels.closeDecidedRows(data, validity, this.rule.decisive, frame.length, this.mask);
      if (validity !== ALL_VALID) onNulls?.(validity);
    };
    if (this.rule.conditions > FEW_CONDITIONS) this.frame.briefly(work);
    else work(this.frame);
    this.count = kernels.countSet(this.mask, this.frame.length);
  }

  selection(): Selection {
    return rowsWhereSet(this.mask, this.frame.length, this.frame.scratch);
  }

  /** Masks over the whole frame, which hold anything for closed rows. */
  private test(condition: Node, frame: Frame): { data: Address; validity: Address } {
    const { length, scratch } = frame;
    // While most rows are open, picking them out costs more than it saves.
    if (this.count === length || condition.free || (condition.harmless && 3 * this.count > length)) {
      return flatten(condition.evaluate(frame), scratch);
    }
    const open = this.selection();
    const { data, validity } = flatten(condition.evaluate(frame.select(open)), scratch);
    const spread = (mask: Address): Address => {
      const whole = scratch.allocate(length);
      kernels.scatter(1, mask, open.rows, open.count, whole);
      return whole;
    };
    return { data: spread(data), validity: validity === ALL_VALID ? ALL_VALID : spread(validity) };
  }
}

export function connective(kind: 'and' | 'or', operands: readonly Node[]): Evaluate {
  const rule = { decisive: kind === 'or', conditions: operands.length };
  return (frame) => {
    const { length, scratch } = frame;
    const open = new OpenRows(frame, rule);
    const known = scratch.allocateFilled(length, 1);
    let sawNulls = false;
    const noteNulls = (validity: Address): void => {
      sawNulls = true;
      kernels.andMasks(known, validity, length, known);
    };
    for (let i = 0; i < operands.length && open.count > 0; i++) open.apply(operands[i], noteNulls);

    const closed = invertedMask(open.mask, length, scratch);
    if (sawNulls) kernels.orMasks(known, closed, length, known);
    return flatVector(BOOLEAN, length, rule.decisive ? closed : open.mask, sawNulls ? known : ALL_VALID);
  };
}

/** The rows for which all conditions hold. Unlike in AND, NULL settles a row as FALSE does. */
export function rowsWhereAll(conditions: readonly Node[], frame: Frame): Selection {
  const { length, scratch } = frame;
  if (conditions.length === 1) {
    const { data, validity } = flatten(conditions[0].evaluate(frame), scratch);
    return rowsWhereSet(bothValid(validity, data, length, scratch), length, scratch);
  }
  const open = new OpenRows(frame, { decisive: false, conditions: conditions.length });
  const closeNulls = (validity: Address): void => kernels.andMasks(open.mask, validity, length, open.mask);
  for (let i = 0; i < conditions.length && open.count > 0; i++) open.apply(conditions[i], closeNulls);
  return open.selection();
}

/** `operands` are WHEN and THEN in turn, and then ELSE. */
export function caseWhen(type: DataType, operands: readonly Node[]): Evaluate {
  const otherwise = operands[operands.length - 1];
  const rule = { decisive: true, conditions: operands.length >>> 1 };
  return (frame) => {
    const { length, scratch } = frame;
    const open = new OpenRows(frame, rule);
    const matched = scratch.allocate(length);
    const patches: Patch[] = [];
    const answer = (rows: Selection, result: Node): void => {
      patches.push({ rows, values: result.evaluate(frame.select(rows)) });
    };
    for (let i = 0; i + 1 < operands.length && open.count > 0; i += 2) {
      const before = open.count;
      kernels.copyBytes(open.mask, length, matched);
      open.apply(operands[i]);
      if (open.count === before) continue;
      kernels.subtractMask(matched, open.mask, length, matched);
      answer(rowsWhereSet(matched, length, scratch), operands[i + 1]);
    }
    if (open.count > 0 && !otherwise.free) answer(open.selection(), otherwise);
    if (patches[0]?.rows.count === length) return patches[0].values;
    return mergeRows(otherwise.free ? otherwise.evaluate(frame) : nullVector(type, length, scratch), patches, scratch);
  };
}

export function coalesce([first, ...others]: readonly Node[]): Evaluate {
  return (frame) => {
    const { scratch } = frame;
    const base = first.evaluate(frame);
    const patches: Patch[] = [];
    for (const operand of others) {
      const latest = patches.at(-1);
      const values = latest?.values ?? base;
      const validity = validityOf(values, scratch);
      if (validity === ALL_VALID) break;
      const nulls = rowsWhereClear(validity, values.length, scratch);
      if (nulls.count === 0) break;
      const rows = latest ? composeRows(latest.rows.rows, nulls, scratch) : nulls;
      patches.push({ rows, values: operand.evaluate(frame.select(rows)) });
    }
    return mergeRows(base, patches, scratch);
  };
}
