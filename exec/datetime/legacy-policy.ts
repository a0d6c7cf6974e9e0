/** Spark's LEGACY policy reads and writes times as SimpleDateFormat does. What it would change is refused. */
import { notImplemented } from '../../planner/errors.js';
import type { Settings } from '../../planner/settings.js';
import { switchValue } from '../../planner/switches.js';
import { containsType, type DataType } from '../../planner/types.js';

export function refuseLegacyPolicy(settings: Pick<Settings, 'conf'>): void {
  if (switchValue(settings, 'legacy.timeParserPolicy') !== 'LEGACY') return;
  throw notImplemented('spark.sql.legacy.timeParserPolicy=LEGACY');
}

/** Even without a pattern, the policy makes Spark's readers lenient: they take 2020-02-31 for the 2nd of March. */
export function refuseLegacyReading(type: DataType, settings: Settings): void {
  if (containsType(type, ({ kind }) => kind === 'date' || kind === 'timestamp')) refuseLegacyPolicy(settings);
}
