/** Most patterns that `split` is given stand for plain text, which a kernel can look for. */
import { STRING } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { flatten } from '../../vector/flatten.js';
import { vectorOf } from '../../vector/values.js';
import { flatVector } from '../../vector/vector.js';
import type { Accelerator, CallSite } from '../definition.js';

/** Characters with no special meaning, and punctuation after a backslash. */
const PLAIN = /^(?:[^\\^$.|?*+()[\]{}]|\\[!-/:-@[-`{-~])+$/;
/** More are left to the general code, which minds the memory limit. */
const MOST_PARTS = 2 ** 21;

export function splitAtText({ type, constants: [, pattern, limit = null], types }: CallSite): Accelerator | undefined {
  const isUnlimited = types.length < 3 || (typeof limit === 'number' && limit <= 0);
  if (typeof pattern !== 'string' || !PLAIN.test(pattern) || !isUnlimited) return undefined;
  const text = pattern.replaceAll(/\\(.)/g, '$1');
  return ([input], { length, scratch }) => {
    const { data, validity } = flatten(input, scratch);
    const [delimiter, ranges] = [vectorOf(STRING, [text], scratch).data, scratch.allocate(8 * length)];
    const count = kernels.countParts(data, delimiter, length, ranges);
    if (count > MOST_PARTS) return undefined;
    const parts = scratch.allocate(16 * count);
    kernels.splitTexts(data, delimiter, length, parts);
    return flatVector(type, length, ranges, validity, [flatVector(STRING, count, parts)]);
  };
}
