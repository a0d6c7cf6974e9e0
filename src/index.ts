export { TsqlError } from '../planner/errors.js';
export type { Progress } from '../planner/physical/report.js';
export type { JoinCheck, JoinCheckOptions } from './check-join/result.js';
export { Engine, type Explanation, type ResultStream } from './engine.js';
export type { EngineOptions, ExplainOptions, QueryOptions, TableOptions } from './options.js';
export type { TableData } from './register.js';
export type { Result } from './result/result.js';
