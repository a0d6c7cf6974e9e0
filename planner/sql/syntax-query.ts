/** The syntax of queries, and of the relations that they read. */
import type { DataFrame, Expression, Name, Node, Reference, SelectItem, SortItem, Window } from './syntax.js';

/** `TABLE t` and a bare `FROM t` are `SELECT * FROM t`. */
export type Query = Select | Values | SetOperation | Ordered | With | DataFrame;

export interface Select extends Node {
  readonly kind: 'select';
  readonly hints?: readonly Hint[];
  readonly distinct?: boolean;
  readonly items: readonly SelectItem[];
  readonly from?: Relation;
  readonly where?: Expression;
  readonly groupBy?: GroupBy;
  readonly having?: Expression;
  readonly windows?: readonly NamedWindow[];
  /** Its ORDER BY may call an aggregate after a HAVING or a window too, as PostgreSQL's may. */
  readonly sortsByAnyAggregate?: boolean;
}

export interface Hint extends Node {
  /** In upper case. */
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface NamedWindow extends Node {
  readonly name: string;
  readonly window: Window;
}

/**
 * `GROUP BY a, b WITH ROLLUP` is one `rollup` item. `GROUP BY ALL` and `ORDER BY ALL` hold a Reference to `ALL`,
 * since a column of that name comes first.
 */
export interface GroupBy extends Node {
  readonly items: readonly (Expression | GroupingSets)[];
  /** The `a, b` of the older form `GROUP BY a, b GROUPING SETS (…)`, whose sets are the one item. */
  readonly columns?: readonly Expression[];
}

/** In `ROLLUP (a, (b, c))` the elements are `[a]` and `[b, c]`. Only GROUPING SETS holds further GroupingSets. */
export interface GroupingSets extends Node {
  readonly kind: 'rollup' | 'cube' | 'groupingSets';
  readonly elements: readonly (readonly Expression[] | GroupingSets)[];
}

/** `VALUES (1, 'a'), (2, 'b')`. With an alias it is `SELECT * FROM` a Derived table. */
export interface Values extends Node {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

/** Applies from left to right. A run of the same UNION is one node; INTERSECT and EXCEPT have two inputs. */
export interface SetOperation extends Node {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly inputs: readonly Query[];
}

/** The clauses that end a query. `CLUSTER BY a` is `DISTRIBUTE BY a SORT BY a`, and `LIMIT ALL` is no limit. */
export interface Ordered extends Node {
  readonly kind: 'ordered';
  readonly input: Query;
  readonly orderBy?: readonly SortItem[];
  readonly sortBy?: readonly SortItem[];
  readonly distributeBy?: readonly Expression[];
  readonly limit?: Expression;
  readonly offset?: Expression;
}

export interface With extends Node {
  readonly kind: 'with';
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
  readonly body: Query;
}

export interface CommonTable extends Node {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly maxRecursionLevel?: number;
  readonly query: Query;
}

export type Relation =
  TableName | File | TableFunction | Derived | Aliased | Join | LateralView | Sample | Pivot | Unpivot;

export interface TableAlias extends Node {
  readonly name: string;
  readonly columns?: readonly string[];
}

/** A table, view or CTE; or ``csv.`path` ``, which is a name of two parts. */
export interface TableName extends Node {
  readonly kind: 'table';
  readonly name: Name;
  readonly alias?: TableAlias;
  /** `t WITH (key = 'value')`. */
  readonly options?: ReadonlyMap<string, string>;
  /** What the name stood for when a DataFrame was made from it. Only the catalog looks inside. */
  readonly pinned?: object;
}

/** `FROM 'data/*.csv'`. */
export interface File extends Node {
  readonly kind: 'file';
  readonly path: string;
  readonly alias?: TableAlias;
}

export interface TableFunction extends Node {
  readonly kind: 'tableFunction';
  /** In lower case. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly alias?: TableAlias;
}

/** A query in FROM, VALUES included. */
export interface Derived extends Node {
  readonly kind: 'derived';
  readonly query: Query;
  readonly alias?: TableAlias;
}

/** `(a JOIN b) AS j`. */
export interface Aliased extends Node {
  readonly kind: 'aliased';
  readonly input: Relation;
  readonly alias: TableAlias;
}

export type JoinType = 'inner' | 'cross' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'rightSemi' | 'rightAnti';

/** A comma is a cross join. At most one of `on`, `using` and `natural` is set. */
export interface Join extends Node {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: Relation;
  readonly right: Relation;
  readonly on?: Expression;
  readonly using?: readonly string[];
  readonly natural?: boolean;
  readonly lateral?: boolean;
  /** Makes an inner or left join an ASOF join. */
  readonly matchCondition?: Expression;
}

/** `LATERAL VIEW [OUTER] explode(a) t AS x`. It has no input in a SELECT without FROM. */
export interface LateralView extends Node {
  readonly kind: 'lateralView';
  readonly input?: Relation;
  readonly outer: boolean;
  readonly generator: Expression;
  readonly alias: TableAlias;
}

/** TABLESAMPLE. `BUCKET x OUT OF y` is a fraction too. */
export interface Sample extends Node {
  readonly kind: 'sample';
  readonly input: Relation;
  readonly size: { readonly fraction: number } | { readonly rows: Expression };
  readonly seed?: number;
}

/** `PIVOT (aggregates FOR columns IN (values))`. With several columns, each value is a Row. */
export interface Pivot extends Node {
  readonly kind: 'pivot';
  readonly input: Relation;
  readonly aggregates: readonly SelectItem[];
  readonly columns: readonly Reference[];
  readonly values: readonly SelectItem[];
}

/** `UNPIVOT (valueColumns FOR nameColumn IN (groups))`. */
export interface Unpivot extends Node {
  readonly kind: 'unpivot';
  readonly input: Relation;
  readonly includeNulls: boolean;
  readonly valueColumns: readonly string[];
  readonly nameColumn: string;
  readonly groups: readonly { readonly columns: readonly Reference[]; readonly alias?: string }[];
}
