/** Kernels for the usual patterns, such as `dd/MM/yyyy HH:mm`, in which each field has a fixed place. */
import { type DataType, INT, STRING, type Value } from '../../../planner/types.js';
import type { TimeZone } from '../../datetime/zone.js';
import { wallClockOf } from '../../expression/wall-clock.js';
import type { Arena } from '../../memory/arena.js';
import { type Address, kernels } from '../../memory/heap.js';
import { vectorOf } from '../../vector/values.js';
import type { Accelerator } from '../define.js';

/** In the order that the kernels have them. */
const FIELDS = [/^yyyy$/, /^MM$/, /^dd$/, /^HH$/, /^mm$/, /^ss$/, /^S{1,6}$/];
/** A fraction straight after other digits, as in `yyyyMMddHHmmssSSS`, is not read by its place. */
const UNUSUAL = /''|[a-zA-RT-Z]S/;

interface Layout {
  /** The text, with zeros for its digits. */
  readonly sample: string;
  readonly places: readonly number[];
}

function layoutOf(pattern: Value | undefined): Layout | undefined {
  if (typeof pattern !== 'string' || UNUSUAL.test(pattern)) return undefined;
  const places = FIELDS.flatMap(() => [0, 0]);
  let sample = '';
  for (const [token] of pattern.matchAll(/'T'|([A-Za-z])\1*|[^]/g)) {
    const field = FIELDS.findIndex((spelling) => spelling.test(token));
    if (field < 0 ? !/^('T'|[-/:., _])$/.test(token) : places[2 * field + 1] > 0) return undefined;
    if (field >= 0) places.splice(2 * field, 2, sample.length, token.length);
    sample += field < 0 ? token.replaceAll("'", '') : '0'.repeat(token.length);
  }
  return { sample, places };
}

function inHeap({ sample, places }: Layout, scratch: Arena): [sample: Address, places: Address, unit: number] {
  const unit = 10 ** (6 - places[places.length - 1]);
  return [vectorOf(STRING, [sample], scratch).data, vectorOf(INT, places, scratch).data, unit];
}

export function layoutWriter(pattern: Value | undefined, zone: TimeZone): Accelerator | undefined {
  const layout = layoutOf(pattern);
  if (!layout) return undefined;
  const offset = BigInt((zone.fixedOffset ?? 0) * 1e6);
  return ([instants], run) => {
    const micros = zone.fixedOffset === undefined ? wallClockOf(instants, zone, run) : instants;
    const text = run.scratch.allocate(run.length * layout.sample.length);
    return run.unary(STRING, micros, (...operands) =>
      kernels.writeByLayout(...inHeap(layout, run.scratch), offset, text, ...operands),
    );
  };
}

export function layoutReader(pattern: Value | undefined, type: DataType, zone: TimeZone): Accelerator | undefined {
  const layout = layoutOf(pattern);
  if (!layout || zone.fixedOffset === undefined) return undefined;
  const offset = BigInt(zone.fixedOffset * 1e6);
  return ([texts], run) =>
    run.unary(type, texts, (...operands) =>
      kernels.readByLayout(...inHeap(layout, run.scratch), offset, type.kind === 'date', ...operands),
    );
}
