// Draws runs of the benchmark as an SVG: a group of bars for each suite, whose lengths are multiples of tsql's time.
import { formatTime } from './report.js';
import { comparisons } from './statistics.js';

const WIDTH = 760;
const BARS_LEFT = 132;
/** The length of tsql's bar. A bar beyond LONGEST times that is drawn broken. */
const UNIT = 110;
const LONGEST = 4;
const ROW = 21;
const HEADING = 34;

// The page behind the image may be light or dark whatever the reader's system prefers, so these must suit both.
const STYLE = `text { font: 13px system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #767f8a }
  .title { font-size: 14px; font-weight: 600 } .note { font-size: 12px }
  rect { fill: #8b949e; opacity: 0.55 } .ours rect, .ours text { fill: #2f81f7; opacity: 1; font-weight: 600 }`;

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const duration = (ms) => (ms < 1000 ? `${formatTime(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);

/** A rival is compared with the tsql of its own run. Of two runs with the same suite and rival, the first counts. */
function groupsOf(runs) {
  const groups = new Map();
  for (const { title, works } of runs.flatMap((run) => run.suites)) {
    for (const { label, mean, milliseconds, works: done } of comparisons(works)) {
      if (!groups.has(title)) groups.set(title, [{ label: 'tsql', multiple: 1, text: duration(milliseconds) }]);
      const bars = groups.get(title);
      if (bars.some((bar) => bar.label === label)) continue;
      const multiple = 1 / mean;
      const coverage = done < works.length ? `, on the ${done} of ${works.length} that it ran` : '';
      bars.push({ label, multiple, text: `${multiple.toFixed(multiple < 10 ? 1 : 0)}×${coverage}` });
    }
  }
  return groups;
}

function drawBar({ label, multiple, text }, top) {
  const length = Math.round(UNIT * Math.min(multiple, LONGEST));
  const pieces =
    multiple > LONGEST
      ? [
          [0, length - 24],
          [length - 20, 8],
          [length - 8, 8],
        ]
      : [[0, length]];
  return [
    `<g${label === 'tsql' ? ' class="ours"' : ''} transform="translate(${BARS_LEFT} ${top})">`,
    `<text x="-8" y="12" text-anchor="end">${escape(label)}</text>`,
    ...pieces.map(([x, width]) => `<rect x="${x}" width="${width}" height="15" rx="2"/>`),
    `<text x="${length + 8}" y="12">${text}</text></g>`,
  ].join('');
}

export function drawChart(runs) {
  const lines = [];
  let top = -10;
  for (const [title, bars] of groupsOf(runs)) {
    top += HEADING;
    lines.push(`<text class="title" y="${top - 8}">${escape(title)}</text>`);
    for (const bar of bars.toSorted((a, b) => a.multiple - b.multiple)) {
      lines.push(drawBar(bar, top));
      top += ROW;
    }
  }
  const note = "Time as a multiple of tsql's: shorter is faster. Geometric means of each suite's median times.";
  const height = top + 26;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">
<title>${note}</title>
<style>${STYLE}</style>
${lines.join('\n')}
<text class="note" y="${top + 18}">${note}</text>
</svg>
`;
}
