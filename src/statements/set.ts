import type * as syntax from '../../planner/sql/syntax.js';
import type { Configuration } from '../configuration.js';
import type { Rows } from '../execution.js';
import { reply } from './reply.js';

export function set({ key, value }: syntax.SetSetting, configuration: Configuration): Rows {
  if (key === undefined) return reply(['key', 'value'], configuration.entries());
  if (value !== undefined) configuration.set(key, value);
  return reply(['key', 'value'], [[key, configuration.get(key) ?? '<undefined>']]);
}
