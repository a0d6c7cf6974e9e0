/** TwoInputJoinTransformer, the join of StreamSets. */
import type { DataFrame } from '../../../dataframe/dataframe.js';
import type { Named } from '../../model.js';
import { invalidAt } from '../../origin.js';
import { twoInputJoin } from '../../two-input-join.js';
import type { Attributes } from '../attributes.js';
import { useNamed, viewName, type ApplyToMany } from './transformer.js';

export function joinOfTwo(attributes: Attributes): ApplyToMany {
  const { origin } = attributes;
  const [leftId, rightId, outputId] = ['leftInputId', 'rightInputId', 'outputId'].map((name) => attributes.get(name));
  const spec = {
    joinType: attributes.get('joinType')?.text,
    matchingFields: attributes.get('matchingFields')?.texts,
    condition: attributes.get('condition')?.text,
    leftPrefix: attributes.get('leftPrefix')?.text,
    rightPrefix: attributes.get('rightPrefix')?.text,
    cache: attributes.get('cache')?.flag,
    validate: attributes.get('validate')?.text,
  };
  return (datasets, { inputIds, outputIds }) => {
    if (!(leftId && rightId) && inputIds.length !== 2) {
      throw invalidAt(origin, 'Unless the action has two inputs, the join needs leftInputId and rightInputId.');
    }
    if (!outputId && outputIds.length !== 1) {
      throw invalidAt(origin, 'Unless the action has one output, the join needs outputId.');
    }
    const [first, second] =
      leftId?.text === inputIds[1] || rightId?.text === inputIds[0] ? inputIds.toReversed() : inputIds;
    const side = (reference: Named): DataFrame => useNamed(datasets, reference).alias(viewName(reference.name));
    const [left, right] = [
      side(leftId?.named ?? { name: first, origin }),
      side(rightId?.named ?? { name: second, origin }),
    ];
    return Promise.resolve(new Map([[outputId?.text ?? outputIds[0], twoInputJoin(left, right, spec)]]));
  };
}
