/** What people call zones, such as `PST` and `Central European Time`: the pattern letters `z` and `v`. */
import { notImplemented } from '../../planner/errors.js';
import { findZone, type TimeZone } from './zone.js';

export type ZoneNameStyle = 'short' | 'long' | 'shortGeneric' | 'longGeneric';

/** A region for each common name, then its abbreviations and long names for winter and for summer. */
const NAMED_ZONES: readonly (readonly [string, ...string[]])[] = [
  ['UTC', 'UTC', 'Coordinated Universal Time'],
  ['GMT', 'GMT', 'Greenwich Mean Time'],
  ['America/Los_Angeles', 'PST', 'Pacific Standard Time', 'PDT', 'Pacific Daylight Time'],
  ['America/Denver', 'MST', 'Mountain Standard Time', 'MDT', 'Mountain Daylight Time'],
  ['America/Chicago', 'CST', 'Central Standard Time', 'CDT', 'Central Daylight Time'],
  ['America/New_York', 'EST', 'Eastern Standard Time', 'EDT', 'Eastern Daylight Time'],
  ['America/Juneau', 'AKST', 'Alaska Standard Time', 'AKDT', 'Alaska Daylight Time'],
  ['Europe/Paris', 'CET', 'Central European Standard Time', 'CEST', 'Central European Summer Time'],
  ['Europe/Bucharest', 'EET', 'Eastern European Standard Time', 'EEST', 'Eastern European Summer Time'],
  ['Australia/Sydney', 'AEST', 'Australian Eastern Standard Time', 'AEDT', 'Australian Eastern Daylight Time'],
  ['Pacific/Auckland', 'NZST', 'New Zealand Standard Time', 'NZDT', 'New Zealand Daylight Time'],
  ['Asia/Tokyo', 'JST', 'Japan Standard Time'],
  ['Asia/Seoul', 'KST', 'Korean Standard Time'],
  ['Asia/Hong_Kong', 'HKT', 'Hong Kong Standard Time'],
  ['Asia/Singapore', 'SGT', 'Singapore Standard Time'],
];

/** Abbreviations that several regions share, so they can be written but not read. */
const SHARED_ABBREVIATIONS: Readonly<Record<string, string>> = {
  'British Summer Time': 'BST',
  'China Standard Time': 'CST',
  'India Standard Time': 'IST',
};

const formats = new Map<string, Intl.DateTimeFormat>();

export function zoneDisplayName(zone: TimeZone, instant: bigint, style: ZoneNameStyle): string {
  if (zone.fixedOffset !== undefined) {
    return (style.startsWith('long') && NAMED_ZONES.find(([id]) => id === zone.id)?.[2]) || zone.id;
  }
  const name = askIntl(zone, instant, style);
  if (!/^GMT./.test(name)) return name;
  const longName = askIntl(zone, instant, 'long');
  const names = NAMED_ZONES.find((known) => known.includes(longName));
  const abbreviation = names ? names[names.indexOf(longName) - 1] : SHARED_ABBREVIATIONS[longName];
  if (style === 'short' && abbreviation) return abbreviation;
  throw notImplemented(`this name for the time zone ${zone.id}; the pattern letters VV and XXX give its id and offset`);
}

function askIntl({ id }: TimeZone, instant: bigint, style: ZoneNameStyle): string {
  const key = `${id} ${style}`;
  let format = formats.get(key);
  if (!format) formats.set(key, (format = new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: style })));
  const millis = Math.min(Math.max(Number(instant / 1000n), 0), 8e15);
  return format.formatToParts(millis).find((part) => part.type === 'timeZoneName')?.value ?? id;
}

/** The zone whose common name `text` starts with, in any letter case, and the length of that name. */
export function matchZoneName(text: string, length: 'short' | 'long'): { zone: TimeZone; length: number } | undefined {
  const lowered = text.toLowerCase();
  for (const [region, ...names] of NAMED_ZONES) {
    const name = names.find(
      (known) => known.includes(' ') === (length === 'long') && lowered.startsWith(known.toLowerCase()),
    );
    const zone = name && findZone(region);
    if (zone) return { zone, length: name.length };
  }
  return undefined;
}
