/** `TwoInputJoin`, which Beam does not have. */
import { atOnce } from '../origin.js';
import { joinTypeNamed, twoInputJoin, type TwoInputJoin } from '../two-input-join.js';
import type { Setting } from './setting.js';
import type { Joiner } from './transform.js';

const KEYS = ['join_type', 'matching_fields', 'condition', 'left_prefix', 'right_prefix', 'cache', 'validate'];

export function joinOfTwo(config: Setting, spec: Setting): Joiner {
  const input = spec.required('input');
  if (!input.isMapping || input.entries().size !== 2)
    throw input.invalid('This must name two inputs.', 'Write {left: A, right: B}.');
  const type = config.withKeys(KEYS).optional('join_type');
  const fields = config.optional('matching_fields')?.oneOrMore();
  const join: TwoInputJoin = {
    joinType: type && atOnce(type.origin, () => joinTypeNamed(type.text())),
    matchingFields: fields?.map((field) => field.text()),
    condition: config.optional('condition')?.text(),
    leftPrefix: config.optional('left_prefix')?.text(),
    rightPrefix: config.optional('right_prefix')?.text(),
    cache: config.optional('cache')?.flag(),
    validate: config.optional('validate')?.nameOf('relationship', ['one-to-one', 'many-to-one', 'one-to-many']),
  };
  return {
    kind: 'joiner',
    apply(inputs) {
      const [first, second] = Array.from(inputs, ([alias, frame]) => frame.alias(alias));
      const [firstAlias, secondAlias] = inputs.keys();
      const [left, right] = firstAlias === 'right' || secondAlias === 'left' ? [second, first] : [first, second];
      return Promise.resolve(twoInputJoin(left, right, join));
    },
  };
}
