/** Time zones, under the names that Java gives them and with its rules for gaps and overlaps. */
import { TsqlError } from '../../planner/errors.js';
import { daysOf, floorDiv, MICROS_PER_SECOND, midnightOf, SECONDS_PER_DAY } from './clock.js';
import { type RegionOffsets, regionOffsets } from './region-offsets.js';

export interface TimeZone {
  readonly id: string;
  /** Seconds east of Greenwich, for a zone whose offset never changes. */
  readonly fixedOffset?: number;
  /** Seconds east of Greenwich at an instant, given in seconds since 1970. */
  readonly offsetAt: (seconds: number) => number;
  readonly changesBetween?: RegionOffsets['changesBetween'];
}

/** Also serves for TIMESTAMP_NTZ, whose microseconds are a wall clock's. */
export const UTC: TimeZone = { id: 'UTC', fixedOffset: 0, offsetAt: () => 0 };

const MAX_OFFSET = 18 * 3600;
/** Zone names can come from data, so the cache is bounded. */
const MAX_CACHED_ZONES = 4096;

const SHORT_IDS: Readonly<Record<string, string>> = {
  ACT: 'Australia/Darwin',
  AET: 'Australia/Sydney',
  AGT: 'America/Argentina/Buenos_Aires',
  ART: 'Africa/Cairo',
  AST: 'America/Anchorage',
  BET: 'America/Sao_Paulo',
  BST: 'Asia/Dhaka',
  CAT: 'Africa/Harare',
  CNT: 'America/St_Johns',
  CST: 'America/Chicago',
  CTT: 'Asia/Shanghai',
  EAT: 'Africa/Addis_Ababa',
  ECT: 'Europe/Paris',
  EST: '-05:00',
  HST: '-10:00',
  IET: 'America/Indiana/Indianapolis',
  IST: 'Asia/Kolkata',
  JST: 'Asia/Tokyo',
  MIT: 'Pacific/Apia',
  MST: '-07:00',
  NET: 'Asia/Yerevan',
  NST: 'Pacific/Auckland',
  PLT: 'Asia/Karachi',
  PNT: 'America/Phoenix',
  PRT: 'America/Puerto_Rico',
  PST: 'America/Los_Angeles',
  SST: 'Pacific/Guadalcanal',
  VST: 'Asia/Ho_Chi_Minh',
};

const zones = new Map<string, TimeZone | undefined>();

export function findZone(name: string): TimeZone | undefined {
  if (name === 'UTC') return UTC;
  if (!zones.has(name)) {
    if (zones.size >= MAX_CACHED_ZONES) zones.clear();
    zones.set(name, makeZone(Object.hasOwn(SHORT_IDS, name) ? SHORT_IDS[name] : name));
  }
  return zones.get(name);
}

export function zoneNamed(name: string): TimeZone {
  const zone = findZone(name);
  if (zone) return zone;
  throw new TsqlError('INVALID_TIMEZONE', {
    message: `'${name}' is not a time zone.`,
    hint: "Name a region, such as 'Europe/Zurich', or an offset between '-18:00' and '+18:00'.",
  });
}

function makeZone(id: string): TimeZone | undefined {
  if (id === 'Z') return fixedZone(0);
  const [, prefix = '', rest] = /^(UTC|GMT|UT)?(.*)$/s.exec(id) ?? [];
  if (prefix && !rest) return { ...UTC, id };
  if (rest.startsWith('+') || rest.startsWith('-')) {
    const offset = parseOffset(rest);
    return offset === undefined ? undefined : fixedZone(offset, prefix);
  }
  const offsets = regionOffsets(id);
  return offsets && { id, ...offsets };
}

function parseOffset(text: string): number | undefined {
  const match =
    /^.(\d\d?)(?::(\d\d?))?$/.exec(text) ??
    /^.(\d\d?):(\d\d):(\d\d)$/.exec(text) ??
    /^.(\d\d)(\d\d)(\d\d)?$/.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = [1, 2, 3].map((group) => Number(match[group] ?? 0));
  const size = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || size > MAX_OFFSET) return undefined;
  return text.startsWith('-') ? 0 - size : size;
}

function fixedZone(offset: number, prefix = ''): TimeZone {
  const id = offset === 0 ? prefix || 'Z' : prefix + formatOffset(offset);
  return { id, fixedOffset: offset, offsetAt: () => offset };
}

/** `+05:30`, with seconds only if there are some. */
export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (offset < 0 ? '-' : '+') + parts.map((part) => String(part).padStart(2, '0')).join(':');
}

export function offsetOf(instant: bigint, zone: TimeZone): number {
  return zone.fixedOffset ?? zone.offsetAt(Number(floorDiv(instant, MICROS_PER_SECOND)));
}

/** What the zone's clocks show at an instant. */
export function toLocal(instant: bigint, zone: TimeZone): bigint {
  return zone.fixedOffset === 0 ? instant : instant + BigInt(offsetOf(instant, zone) * 1e6);
}

/**
 * When the zone's clocks show `local`. A time that they skip is moved later by the length of the gap. A time that they
 * show twice takes `preferredOffset` if that is one of the two, else the earlier instant. The result may pass 64 bits.
 */
export function toInstant(local: bigint, zone: TimeZone, preferredOffset?: number): bigint {
  if (zone.fixedOffset === 0) return local;
  const offset = zone.fixedOffset ?? offsetForLocal(Number(floorDiv(local, MICROS_PER_SECOND)), zone, preferredOffset);
  return local - BigInt(offset * 1e6);
}

function offsetForLocal(seconds: number, zone: TimeZone, preferred: number | undefined): number {
  const before = zone.offsetAt(seconds - SECONDS_PER_DAY);
  const after = zone.offsetAt(seconds + SECONDS_PER_DAY);
  if (before === after || zone.offsetAt(seconds - after) !== after) return before;
  return preferred === after || zone.offsetAt(seconds - before) !== before ? after : before;
}

export function dateToTimestamp(days: number, zone: TimeZone): bigint {
  return toInstant(midnightOf(days), zone);
}

export function timestampToDate(instant: bigint, zone: TimeZone): number {
  return daysOf(toLocal(instant, zone));
}
