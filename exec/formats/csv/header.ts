/** Telling a header from data and from the titles above it, and naming the columns. */
import { readMoment } from '../text/dates.js';
import { distinctNames } from '../names.js';
import { parseBoolean } from '../text/read-value.js';
import { looksMissing } from './guess.js';
import { filledCount, type CsvRecord } from './record.js';

/** A record of the sample, and whether an empty row comes before it. */
export interface SampleRow extends CsvRecord {
  readonly followsGap: boolean;
}

const MOST_TITLE_ROWS = 30;
const ROWS_COMPARED = 10;

function looksTyped(field: string | null | undefined): boolean {
  const text = field?.trim() ?? '';
  if (/^[+-]?\.?\d[\d.,]*(?:e[+-]?\d+)?$/i.test(text) || parseBoolean(text) !== undefined) return true;
  return (readMoment(text, 'dayFirst') ?? readMoment(text, 'monthFirst')) !== undefined;
}

function looksLikeName(field: string | null | undefined): boolean {
  const text = field?.trim() ?? '';
  return text !== '' && !looksTyped(text) && !looksMissing(text);
}

/** Whether some column has a name in the first row, and only numbers, dates or booleans under it. */
function namesTypedColumn([first, ...rest]: readonly CsvRecord[]): boolean {
  return first.fields.some((name, i) => {
    const below = rest.slice(0, ROWS_COMPARED).map(({ fields }) => fields[i]);
    return looksLikeName(name) && !below.some(looksLikeName) && below.some(looksTyped);
  });
}

/** As in `country,2023,2024`. */
function namesYears({ fields }: CsvRecord): boolean {
  const years = fields.filter(looksTyped).map(Number);
  const step = years[1] - years[0];
  const isSeries = years.every((year, i) => year >= 1800 && year <= 2200 && year === years[0] + i * step);
  return isSeries && step !== 0 && Math.abs(step) <= 10 && fields.some(looksLikeName);
}

/** A first row of nothing but text is a header, since most files have one. */
export function startsWithHeader(rows: readonly CsvRecord[]): boolean {
  if (rows.length === 0) return false;
  return !rows[0].fields.some(looksTyped) || namesTypedColumn(rows) || namesYears(rows[0]);
}

export function usualWidth(rows: readonly CsvRecord[]): number {
  const counts = new Map<number, number>();
  for (const { fields } of rows) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

/** The number of rows above the header. */
export function countTitleRows(rows: readonly SampleRow[]): number {
  const weights = rows.map((row) => (row.fields[0]?.startsWith('# ') ? 1 : filledCount(row)));
  for (let count = 1; count < Math.min(rows.length - 1, MOST_TITLE_ROWS); count++) {
    const fullest = Math.max(...weights.slice(0, count));
    const standsOut = weights[count] > fullest || rows[count].followsGap;
    if (standsOut && areTitles(rows.slice(0, count), fullest, rows.slice(count))) return count;
  }
  return 0;
}

/**
 * The evidence must be strong, or a file whose rows are wider than its header would lose the header and a row.
 * `fullest` is the most fields that any of the titles fills.
 */
function areTitles(titles: readonly SampleRow[], fullest: number, table: readonly SampleRow[]): boolean {
  const [header] = table;
  const [width, filled] = [header.fields.length, filledCount(header)];
  if (width < 2 || width !== usualWidth(table) || (header.fields.some(looksTyped) && !namesYears(header))) return false;
  const isUnlikeTable = titles[0].fields.length !== width;
  if (fullest === 1 && (filled >= 3 || titles.every(({ fields }) => fields.length !== width))) return true;
  const isSparse = 2 * fullest <= filled;
  if (header.followsGap && filled > fullest && (isSparse || isUnlikeTable)) return true;
  if (!namesTypedColumn(table)) return false;
  // An empty row may also part two tables, of which the first must not be lost.
  return isSparse || (header.followsGap && (filled > fullest || !namesTypedColumn(titles)));
}

export const positionalName = (position: number): string => `_c${position}`;

export function columnNames(header: readonly (string | null)[]): string[] {
  const names = header.map((field, i) => field?.trim() || positionalName(i));
  return distinctNames(names, (name) => name.toLowerCase());
}

/** Spark puts its position after every name that repeats. */
export function sparkColumnNames(header: readonly (string | null)[]): string[] {
  const counts = new Map<string | undefined, number>();
  for (const name of header) counts.set(name?.toLowerCase(), (counts.get(name?.toLowerCase()) ?? 0) + 1);
  return header.map((name, i) => (!name ? positionalName(i) : counts.get(name.toLowerCase()) === 1 ? name : name + i));
}
