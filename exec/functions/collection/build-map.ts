/** The rules that every map's keys obey. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { containsType, type DataType, type MapType, mapType, type Value } from '../../../planner/types.js';
import { type Key, keyOf, withoutNegativeZero } from '../values/compare.js';
import { valueToText } from '../values/text.js';

const DUPLICATE_POLICY = 'spark.sql.mapKeyDedupPolicy';

export function checkedMapType(key: DataType, value: DataType): MapType {
  if (!containsType(key, ({ kind }) => kind === 'map')) return mapType(key, value);
  throw new TsqlError('DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE', {
    message: `The key of a map cannot be ${typeName(key)}, which holds a map.`,
  });
}

/** Checks `[key, value]` pairs and gives them as a map. */
export function buildMap(entries: readonly (readonly Value[])[], keyType: DataType, settings: Settings): Value {
  const identify = keyOf(keyType);
  const byKey = new Map<Key, readonly Value[]>();
  for (const [key, value] of entries) {
    if (key === null) throw new TsqlError('NULL_MAP_KEY', { message: 'The key of a map cannot be NULL.' });
    const identity = identify(key);
    if (byKey.has(identity) && settings.conf[DUPLICATE_POLICY]?.toUpperCase() !== 'LAST_WIN') {
      throw new TsqlError('DUPLICATED_MAP_KEY', {
        message: `The map has the key ${valueToText(keyType, settings)(key)} twice.`,
        hint: `Set ${DUPLICATE_POLICY} to LAST_WIN to keep the later value.`,
      });
    }
    byKey.set(identity, [withoutNegativeZero(key), value]);
  }
  return [...byKey.values()];
}
