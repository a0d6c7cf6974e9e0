// Prints measurements as Markdown tables, a work at a time.
import { comparisons } from './statistics.js';

/** Titles and widths. A negative width aligns to the left. */
const WORK_COLUMNS = [
  ['Work', -44],
  ['Engine', -14],
  ['Median ms', 9],
  ['Spread ms', 13],
  ['First ms', 8],
  ['Peak MB', 7],
  ['tsql ÷ it', 22],
];
const SUMMARY_COLUMNS = [
  ['tsql ÷', -14],
  ['Works', 8],
  ['Geometric mean', 22],
  ['Worst', 22],
  ['First runs', 10],
  ['Peak memory', 22],
];

function printCells(columns, cells) {
  const padded = columns.map(([, width], i) =>
    width < 0 ? (cells[i] ?? '').padEnd(-width) : (cells[i] ?? '').padStart(width),
  );
  console.log(`| ${padded.join(' | ')} |`);
}

function printTitles(columns) {
  const titles = columns.map(([title]) => title);
  const rules = columns.map(([, width]) => (width < 0 ? '-'.repeat(-width) : `${'-'.repeat(width - 1)}:`));
  for (const cells of [titles, rules]) printCells(columns, cells);
}

export const formatTime = (milliseconds) => milliseconds.toFixed(milliseconds < 10 ? 2 : 0);

function beside(goal, value, unit = '') {
  if (goal === undefined) return '';
  return ` (${value > goal ? 'misses' : 'meets'} ${Number(goal.toFixed(2))}${unit})`;
}

const formatRatio = (ratio, goal) => (Number.isNaN(ratio) ? '' : ratio.toFixed(2) + beside(goal, ratio));

function figuresOf(result, ours) {
  const { median, times, first, peakBytes, goal } = result;
  return [
    formatTime(median),
    `${formatTime(Math.min(...times))}–${formatTime(Math.max(...times))}`,
    formatTime(first),
    peakBytes ? (peakBytes / 2 ** 20).toFixed(0) : '',
    result === ours ? beside(goal, median, ' ms') : formatRatio(ours.median / median, goal),
  ];
}

export function printHeading({ name, title }) {
  console.log(`\n## ${title}: \`${name}\`\n`);
  printTitles(WORK_COLUMNS);
}

export function printWork({ name, results }) {
  const [ours] = results;
  for (const result of results) {
    const figures = result.failure ? ['cannot'] : figuresOf(result, ours);
    printCells(WORK_COLUMNS, [result === ours ? name : '', result.label, ...figures]);
  }
}

function printNotes(works) {
  const notes = new Map();
  for (const { name, results } of works) {
    for (const { label, failure, mismatch } of results.filter((result) => result.failure ?? result.mismatch)) {
      const note = failure ? `${label} failed: ${failure}` : `THE ANSWER OF ${label} DIFFERS: ${mismatch}`;
      notes.set(note, [...(notes.get(note) ?? []), name]);
    }
  }
  if (notes.size > 0) console.log();
  for (const [note, names] of notes) console.log(`- ${note} (${names.join('; ')})`);
}

export function printSummary({ works, goals = {} }) {
  const rivals = comparisons(works);
  if (rivals.length > 0) {
    console.log();
    printTitles(SUMMARY_COLUMNS);
  }
  for (const rival of rivals) {
    const ratios = ['mean', 'worst', 'first', 'memory'].map((key) =>
      formatRatio(rival[key], goals[rival.label]?.[key]),
    );
    printCells(SUMMARY_COLUMNS, [rival.label, `${rival.works} of ${works.length}`, ...ratios]);
  }
  printNotes(works);
}
