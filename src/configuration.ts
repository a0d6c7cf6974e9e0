import { findZone } from '../exec/datetime/zone.js';
import { TsqlError } from '../planner/errors.js';
import { readSettings, type Settings } from '../planner/settings.js';
import { defaultOfSwitch } from '../planner/switches.js';

/** What `SET key` shows for a key that has not been set. */
const DEFAULTS = new Map([
  ['spark.sql.ansi.enabled', 'true'],
  ['spark.sql.session.timeZone', 'UTC'],
  ['spark.sql.adaptive.enabled', 'true'],
  ['spark.sql.sources.default', 'parquet'],
]);

/** An engine's settings. Its limits are not among them, so no SQL can lift those. */
export class Configuration {
  /** The current snapshot. */
  settings: Settings;
  private values: ReadonlyMap<string, string>;

  constructor(private readonly initial: ReadonlyMap<string, string>) {
    this.values = initial;
    this.settings = checked(initial);
  }

  get(key: string): string | undefined {
    return this.values.get(key) ?? DEFAULTS.get(key) ?? defaultOfSwitch(key);
  }

  entries(): [string, string][] {
    return [...this.values].sort(([a], [b]) => (a < b ? -1 : 1));
  }

  set(key: string, value: string): void {
    this.adopt(new Map(this.values).set(key, value));
  }

  /** Goes back to what the engine started with, for one key or for all. */
  reset(key?: string): void {
    const isReset = ([name]: [string, string]): boolean => key === undefined || name === key;
    this.adopt(new Map([...[...this.values].filter((entry) => !isReset(entry)), ...[...this.initial].filter(isReset)]));
  }

  private adopt(values: ReadonlyMap<string, string>): void {
    this.settings = checked(values);
    this.values = values;
  }
}

function checked(values: ReadonlyMap<string, string>): Settings {
  const settings = readSettings(Object.fromEntries(values));
  if (findZone(settings.timeZone)) return settings;
  throw new TsqlError('INVALID_CONF_VALUE.TIME_ZONE', {
    message: `There is no time zone named '${settings.timeZone}'.`,
    hint: "Give a region such as 'Europe/Zurich', or an offset such as '+01:00'.",
  });
}
