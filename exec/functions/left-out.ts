/** Spark's functions that tsql does not have. Calling one says so, where a misspelt name is merely unknown. */
import { notImplemented } from '../../planner/errors.js';
import type { FunctionSignature } from '../../planner/functions.js';

const LEFT_OUT: readonly (readonly [names: RegExp, feature: string])[] = [
  [/^(java_method|reflect|try_reflect)$/, 'calls into the JVM'],
  [/^(xpath(_(boolean|double|float|int|long|number|short|string))?|(from|to|schema_of)_xml)$/, 'XML'],
  [/^((from|to)_(avro|protobuf)|schema_of_avro)$/, 'Avro or Protobuf'],
  [/^((hll|kll|theta)_\w+|approx_top_k\w*|count_min_sketch)$/, 'sketches'],
  [
    /^((try_)?(parse_json|variant_get)|is_variant_null|schema_of_variant(_agg)?|to_variant_object|variant_explode(_outer)?)$/,
    'the VARIANT type',
  ],
  [/^st_(asbinary|geogfromwkb|geomfromwkb|setsrid|srid)$/, 'geospatial types'],
  [/^(collate|collations?)$/, 'collations'],
  [/^(time|current_time|make_time|(try_)?to_time|time_diff|time_trunc)$/, 'the TIME type'],
  [/^(window|session_window|window_time)$/, 'time windows'],
  [/^input_file_block_(start|length)$/, 'file blocks'],
  [/^sql_keywords$/, 'the list of keywords'],
  [/^python_worker_logs$/, 'Python workers'],
];

const TABLE_FUNCTIONS = /^(collations|sql_keywords|python_worker_logs|variant_explode(_outer)?)$/;

export function leftOutFunction(name: string): FunctionSignature | undefined {
  const feature = LEFT_OUT.find(([names]) => names.test(name))?.[1];
  if (!feature) return undefined;
  return {
    name,
    // Taken for an aggregate, a call may have any clause and still reach `bind`.
    kind: TABLE_FUNCTIONS.test(name) ? 'generator' : 'aggregate',
    bind() {
      throw notImplemented(`${feature}, and so has no function ${name}`);
    },
  };
}
