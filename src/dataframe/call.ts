/** Calls of SQL functions, as columns. */
import type * as syntax from '../../planner/sql/syntax.js';
import { type Column, columnOf, type ColumnOrValue, expressionOf, requireText, valueOf } from './column.js';

/** A column, a value, or for a function such as `transform` a lambda: `(x) => x.plus(1)`. */
export type Argument = ColumnOrValue | Lambda;

type Lambda = (...parameters: Column[]) => ColumnOrValue;

/** Takes the arguments of the SQL function of its name. A string is a column's name, unless Spark takes text there. */
export type ColumnFunction = (...args: Argument[]) => Column;

/** For each position, whether a string there is text (`t`) or a column's name (`n`). The last letter repeats. */
const STRING_ROLES: Readonly<Record<string, string>> = {
  nt: `array_append array_contains array_insert array_join array_position array_prepend array_remove
    assert_true date_format decode element_at encode format_number from_csv from_json from_unixtime from_utc_timestamp
    get_json_object instr json_tuple lag lead listagg lpad map_contains_key next_day regexp_extract regexp_replace rpad
    split string_agg substring_index to_csv to_date to_json to_timestamp to_utc_timestamp translate trunc try_to_date
    unix_timestamp`,
  tn: 'concat_ws date_trunc format_string locate timestampadd timestampdiff',
  t: 'raise_error schema_of_csv schema_of_json',
};

let rolesByName: Map<string, string> | undefined;
let lambdaParameters = 0;

/** @internal */
function rolesOf(name: string): string {
  rolesByName ??= new Map(
    Object.entries(STRING_ROLES).flatMap(([roles, names]) => names.split(/\s+/).map((each) => [each, roles])),
  );
  return rolesByName.get(name) ?? 'n';
}

/** Calls any function by its name in SQL, a UDF too. */
export function callFunction(name: string, ...args: Argument[]): Column {
  return columnOf(callOf(name, args));
}

/** @internal */
export function sqlFunction(name: string): ColumnFunction {
  return (...args) => columnOf(callOf(name, args));
}

/** @internal */
export function callOf(written: string, given: readonly Argument[]): syntax.Call {
  const name = requireText(written, 'The name of a function').toLowerCase();
  const roles = rolesOf(name);
  const args = given.map((arg, i) => {
    if (typeof arg === 'function') return lambdaOf(arg as Lambda);
    return typeof arg === 'string' && (roles[i] ?? roles.at(-1)) === 'n' ? expressionOf(arg) : valueOf(arg);
  });
  return { kind: 'call', name, args };
}

function lambdaOf(body: Lambda): syntax.Lambda {
  const parameters = Array.from({ length: body.length }, () => `lambda#${++lambdaParameters}`);
  const columns = parameters.map((name) => columnOf({ kind: 'reference', name: [name] }));
  return { kind: 'lambda', parameters, body: valueOf(body(...columns)) };
}
