export { TsqlError } from '../planner/errors.js';
