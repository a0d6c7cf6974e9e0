/** Which types convert to which: when asked by CAST, when passed to a function, and when stored in a table. */
import type { CastMode } from '../logical/expression.js';
import { type DataType, isFloating, isInteger, isNested, isNumeric, sameType } from '../types.js';
import type { Mode } from './common-type.js';
import { asDecimalType, wholeDigits } from './decimal-types.js';
import { isAnsiInterval, isDatetime } from './type-classes.js';

type Rule = (from: DataType, to: DataType) => boolean;

export function canCast(from: DataType, to: DataType, mode: CastMode): boolean {
  const rule: Rule = (a, b) => castsInAnsi(a, b) || (mode === 'legacy' && castsOnlyInLegacy(a, b));
  return holdsThroughout(from, to, rule) && (mode === 'ansi' || !parsesKeys(from, to));
}

/** A key that fails to parse would become NULL, which no key may be. */
function parsesKeys(from: DataType, to: DataType): boolean {
  return (
    from.kind === 'map' && to.kind === 'map' && from.key.kind === 'string' && !castAlwaysSucceeds(from.key, to.key)
  );
}

/** Whether INSERT may put a value into a column of type `to`. */
export function canStore(from: DataType, to: DataType): boolean {
  return holdsThroughout(from, to, stores);
}

/** Whether an argument converts by itself to a parameter of type `to`. */
export function canCastImplicitly(from: DataType, to: DataType, { ansi }: Mode): boolean {
  const readsString: Rule = (a, b) =>
    a.kind === 'string' && (isNumeric(b) || isDatetime(b) || b.kind === 'binary' || (ansi && b.kind === 'boolean'));
  return holdsThroughout(from, to, (a, b) => stores(a, b) || readsString(a, b));
}

/** Whether the cast gives a value for every value: it neither throws nor gives NULL. */
export function castAlwaysSucceeds(from: DataType, to: DataType): boolean {
  return holdsThroughout(from, to, (a, b) => {
    if (b.kind === 'string') return true;
    if (a.kind === 'string') return b.kind === 'binary';
    if (!isNumeric(a)) return a.kind === 'boolean' ? isInteger(b) || isFloating(b) : isDatetime(a) && b.kind === 'date';
    if (isFloating(b) || b.kind === 'boolean') return true;
    if (isFloating(a) || !isNumeric(b)) return false;
    const [source, target] = [asDecimalType(a), asDecimalType(b)];
    const mayCarry = a.kind === 'decimal' && (isInteger(b) || target.scale < source.scale);
    return wholeDigits(target) >= wholeDigits(source) + (mayCarry ? 2 : 0);
  });
}

/** Applies a rule to two types or, if they are nested alike, to their parts. */
function holdsThroughout(from: DataType, to: DataType, rule: Rule): boolean {
  if (from.kind === 'void' || sameType(from, to)) return true;
  if (from.kind === 'array' && to.kind === 'array') return holdsThroughout(from.element, to.element, rule);
  if (from.kind === 'map' && to.kind === 'map') {
    return holdsThroughout(from.key, to.key, rule) && holdsThroughout(from.value, to.value, rule);
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    return (
      from.fields.length === to.fields.length &&
      from.fields.every((field, i) => holdsThroughout(field.type, to.fields[i].type, rule))
    );
  }
  return rule(from, to);
}

function stores(from: DataType, to: DataType): boolean {
  if (to.kind === 'string') return !isNested(from);
  if (isAnsiInterval(from)) return from.kind === to.kind;
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

function isExact(type: DataType): boolean {
  return isInteger(type) || type.kind === 'decimal';
}

function castsInAnsi(from: DataType, to: DataType): boolean {
  if (to.kind === 'string' || stores(from, to)) return true;
  if (from.kind === 'string') return !isNested(to) && to.kind !== 'void';
  if (isAnsiInterval(from)) return isExact(to);
  if (isAnsiInterval(to)) return isExact(from);
  if (isNumeric(from)) return to.kind === 'boolean' || to.kind === 'timestamp';
  return isNumeric(to) && (from.kind === 'boolean' || from.kind === 'timestamp');
}

function castsOnlyInLegacy(from: DataType, to: DataType): boolean {
  if (to.kind === 'binary') return isInteger(from);
  if (to.kind === 'boolean') return from.kind === 'date' || from.kind === 'timestamp';
  return (from.kind === 'boolean' && to.kind === 'timestamp') || (from.kind === 'date' && isNumeric(to));
}
