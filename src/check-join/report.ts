/** The findings of a join check, for people. */
import { typeName } from '../../planner/coercion/type-classes.js';
import { isNumeric, sameType } from '../../planner/types.js';
import { counted, grouped, typedName } from '../../planner/wording.js';
import { escapeControls } from '../cli/printable.js';
import { FIXES } from './fixes.js';
import type { BySide, Key, Side } from './keys.js';
import type { JoinFindings, KeyExample, SideCounts } from './result.js';

const LONGEST_TEXT = 60;

const COUNT_LABELS: readonly (readonly [keyof SideCounts, string])[] = [
  ['rows', 'Rows'],
  ['nullKeys', 'Rows with a NULL key'],
  ['unmatchedRows', 'Rows without a match'],
  ['duplicateKeys', 'Keys that repeat'],
];

export function formatFindings(findings: JoinFindings, sides: BySide<string>, keys: readonly Key[]): string {
  const paragraphs = [
    [`left (l)   ${sides.left}`, `right (r)  ${sides.right}`, ...keys.map(keyLine)],
    verdict(findings),
    countsTable(findings),
    duplicates(findings, 'left', keys),
    duplicates(findings, 'right', keys),
    unmatched(findings, 'left', keys),
    unmatched(findings, 'right', keys),
    ...nearMisses(findings, keys),
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(escapeControls).join('\n'))
    .join('\n\n');
}

/** In quotes, so that spaces show. */
export function quotedText(text: string): string {
  const shown = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).toWellFormed()}…` : text;
  return `'${shown.replace(/['\\]/g, '\\$&')}'`;
}

function keyLine({ left, right, comparedAs }: Key, position: number): string {
  const types = sameType(left.type, right.type)
    ? typeName(comparedAs)
    : `${typeName(left.type)} and ${typeName(right.type)}, compared as ${typeName(comparedAs)}`;
  return `${(position === 0 ? 'on' : 'and').padEnd(11)}l.${typedName(left.name)} = r.${typedName(right.name)}  (${types})`;
}

function verdict({ left, right, relationship, innerRows }: JoinFindings): string[] {
  const leftJoin = innerRows + left.unmatchedRows;
  const copies = leftJoin - left.rows;
  const effects = [
    left.unmatchedRows > 0 && `loses ${counted(left.unmatchedRows, 'left row')}`,
    copies > 0 && `adds ${counted(copies, 'row')} by repeating left rows`,
  ].filter(Boolean);
  return [
    `The join is ${relationship}. An inner join ${effects.join(' and ') || 'keeps each left row exactly once'}.`,
    `It gives ${counted(innerRows, 'row')}; a left join gives ${grouped(leftJoin)}, ` +
      `a right join ${grouped(innerRows + right.unmatchedRows)} and a full join ${grouped(leftJoin + right.unmatchedRows)}.`,
  ];
}

function countsTable({ left, right }: JoinFindings): string[] {
  const width = Math.max('right'.length, grouped(Math.max(left.rows, right.rows)).length) + 2;
  const labelWidth = Math.max(...COUNT_LABELS.map(([, label]) => label.length));
  const line = (label: string, ...cells: string[]): string =>
    label.padEnd(labelWidth) + cells.map((cell) => cell.padStart(width)).join('');
  return [
    line('', 'left', 'right'),
    ...COUNT_LABELS.map(([name, label]) => line(label, grouped(left[name]), grouped(right[name]))),
  ];
}

function formatKey(texts: readonly string[], keys: readonly Key[]): string {
  const isBare = (text: string, i: number): boolean => isNumeric(keys[i].comparedAs) && /^-?\d[\d.E-]*$/.test(text);
  const parts = texts.map((text, i) => (isBare(text, i) ? text : quotedText(text)));
  return parts.length === 1 ? parts[0] : `(${parts.join(', ')})`;
}

function duplicates(findings: JoinFindings, side: Side, keys: readonly Key[]): string[] {
  const describe = ({ key, leftRows, rightRows }: KeyExample): string =>
    `${formatKey(key, keys)}: ${grouped(leftRows)} left × ${grouped(rightRows)} right = ${counted(leftRows * rightRows, 'row')}`;
  return listed(`Keys that repeat most on the ${side}:`, findings.examples[`${side}Duplicates`].map(describe));
}

function unmatched(findings: JoinFindings, side: Side, keys: readonly Key[]): string[] {
  const describe = (example: KeyExample): string =>
    `${formatKey(example.key, keys)}: ${counted(example[`${side}Rows`], 'row')}`;
  return listed(`Commonest ${side} keys without a match:`, findings.examples[`${side}Unmatched`].map(describe));
}

function nearMisses({ nearMisses, examples }: JoinFindings, keys: readonly Key[]): string[][] {
  return nearMisses.map(({ fix, leftRows }, i) => {
    const { leftKey, rightKey, on } = examples.nearMisses[i];
    const pair = `${formatKey(leftKey, keys)} and ${formatKey(rightKey, keys)}`;
    return listed(`${counted(leftRows, 'more left row')} would match ${FIXES[fix].wording}, as ${pair}:`, [`ON ${on}`]);
  });
}

function listed(title: string, items: readonly string[]): string[] {
  return items.length > 0 ? [title, ...items.map((item) => `  ${item}`)] : [];
}
