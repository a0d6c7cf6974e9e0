export { TsqlError } from '../planner/errors.js';
export type { Progress } from '../planner/physical/report.js';
export type { JoinCheck, JoinCheckOptions } from './check-join/result.js';
export { Engine, type Explanation, type ResultStream } from './engine.js';
export type { EngineOptions, ExplainOptions, QueryOptions, TableOptions } from './options.js';
export type { TableData } from './register.js';
export type { Result } from './result/result.js';

export { callFunction, type Argument, type ColumnFunction } from './dataframe/call.js';
export { col, expr, lit, when, type Column, type ColumnOrName, type ColumnOrValue } from './dataframe/column.js';
export { broadcast, type ActionOptions, type DataFrame } from './dataframe/dataframe.js';
export * from './dataframe/functions.js';
export type { GroupedData } from './dataframe/grouped.js';
export type { JoinCondition, JoinOptions, JoinType } from './dataframe/join.js';
export type { DataFrameReader } from './dataframe/reader.js';
export * from './dataframe/sql-functions.js';
export type { FrameOptions } from './dataframe/start.js';
export { Window, type WindowSpec } from './dataframe/window.js';
export type { DataFrameWriter, SaveMode } from './dataframe/writer.js';
