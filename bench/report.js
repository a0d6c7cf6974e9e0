// Prints measurements as a Markdown table, a row at a time.

const COLUMNS = [
  ['Work', 44],
  ['tsql ms', 8],
  ['Peer ms', 8],
  ['Ratio', 6],
  ['Goal', 12],
  ['tsql MB', 8],
  ['Peer MB', 8],
  ['Peer', 16],
];

const printCells = (cells) => console.log(`| ${cells.map((cell, i) => cell.padEnd(COLUMNS[i][1])).join(' | ')} |`);
const megabytes = ({ peakBytes }) => (peakBytes ? (peakBytes / 2 ** 20).toFixed(0) : '');

export function printHeader(suite) {
  console.log(`\n## ${suite}\n`);
  printCells(COLUMNS.map(([title]) => title));
  printCells(COLUMNS.map(([, width]) => '-'.repeat(width)));
}

export function printRow({ name, goal, ours, theirs, ratio, peer, mismatch }) {
  const verdict = goal === undefined ? '' : `${goal.toFixed(2)}${ratio > goal ? ' missed' : ''}`;
  const times = [ours, theirs].map(({ milliseconds }) => milliseconds.toFixed(0));
  printCells([name, ...times, ratio.toFixed(2), verdict, megabytes(ours), megabytes(theirs), peer]);
  if (mismatch) console.log(`THE ANSWERS DIFFER: ${mismatch}`);
}

export function printSummary(rows) {
  const mean = Math.exp(rows.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / rows.length);
  console.log(`\nGeometric mean ${mean.toFixed(2)}, worst ${Math.max(...rows.map(({ ratio }) => ratio)).toFixed(2)}.`);
}
