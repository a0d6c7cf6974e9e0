/** concat_ws, which leaves out NULLs where concat gives NULL. */
import { STRING } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { kernels, uint32 } from '../../memory/heap.js';
import { flatten, outOfLineBytes } from '../../vector/flatten.js';
import { widthOf } from '../../vector/storage.js';
import { flatVector, type Vector } from '../../vector/vector.js';
import { type Family, scalar, t, takes } from '../define.js';

/** A short string lies within its view. */
function mostBytes(vector: Vector): number {
  return outOfLineBytes(vector) + widthOf(STRING) * vector.length;
}

function joinVectors(args: readonly Vector[], length: number, scratch: Arena): Vector {
  const [separators, ...parts] = args.map((arg) => flatten(arg, scratch));
  const table = scratch.allocate(8 * parts.length);
  uint32.set(
    parts.flatMap(({ data, validity }) => [data, validity]),
    table >>> 2,
  );
  const text = scratch.allocate(
    parts.reduce((bytes, part) => bytes + mostBytes(part), parts.length * mostBytes(separators)),
  );
  const out = scratch.allocate(16 * length);
  kernels.joinTexts(separators.data, table, parts.length, length, text, out);
  return flatVector(STRING, length, out, separators.validity);
}

export const joiningFunctions: Family = [
  scalar('concat_ws', 'Joins strings and arrays of strings with a separator, leaving out NULLs.', [
    takes(t.string, t.rest(t.nullable(t.string)))
      .gives(t.string)
      .total()
      .kernel(
        (_, { scratch }) =>
          (args, length) =>
            joinVectors(args, length, scratch),
      ),
    takes(t.string, t.rest(t.nullable(t.oneOf(t.string, t.arrayOf(t.string)))))
      .gives(t.string)
      .total()
      .compute((separator, parts) =>
        parts
          .flat()
          .filter((part) => part !== null)
          .join(separator),
      ),
  ]),
];
