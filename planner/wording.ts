/** Numbers and names, as people read them. */
import { quoteName } from './errors.js';

/** `1,200`. Loading `Intl` would take longer than a small query does. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 row`, `1,200 rows`. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A name as one would type it in SQL: in backquotes only if it needs them. */
export function typedName(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : quoteName(name);
}

/** `a, b or c`. */
export function listOf(items: readonly string[], conjunction: 'and' | 'or'): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}` : items.join('');
}
