/** The style sheet of the plan page, for light and dark screens. */

export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f7f8fb; --card: #fff; --stage: #edf0f6; --border: #d5dbe6; --text: #1b2333; --faint: #5d687d;
  --flow: #8fb0e8; --accent: #2a62d0; --slow: #d2343c; --slow-tint: #fdf0f0; --off: #a86200; --off-tint: #fff6e5;
  --code: ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151d; --card: #1e2532; --stage: #171c27; --border: #333d50; --text: #e4e9f2; --faint: #98a4b9;
    --flow: #41639f; --accent: #7fa9fa; --slow: #ff7d83; --slow-tint: #35212a; --off: #f0b24d; --off-tint: #322a1d;
  }
}
* { box-sizing: border-box; }
body {
  display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 1fr) 380px; height: 100vh; margin: 0;
  background: var(--page); color: var(--text); font: 14px/1.45 Inter, system-ui, sans-serif;
}
header {
  grid-column: 1 / -1; display: flex; flex-wrap: wrap; align-items: baseline; gap: 4px 28px; padding: 14px 24px;
  background: var(--card); border-bottom: 1px solid var(--border);
}
h1 { margin: 0 auto 0 0; font-size: 17px; font-weight: 400; }
h1 b { color: var(--accent); }
header p { margin: 0; color: var(--faint); }
header p b { color: var(--text); font-size: 16px; font-weight: 600; }

main { overflow: auto; padding: 20px; }
main > svg { display: block; max-width: 100%; margin: auto; }
main a { outline: none; }
text { fill: var(--text); }
.stage rect { fill: var(--stage); stroke: var(--border); }
.stage text { font-size: 11px; font-weight: 600; }
.stage tspan { fill: var(--faint); font-weight: 400; }
.edge { pointer-events: none; }
.edge path { fill: none; stroke: var(--flow); }
.edge text { font-size: 11px; fill: var(--faint); }
.exchange text, .result text, .badge text {
  font-size: 11px; text-anchor: middle; dominant-baseline: central; fill: var(--faint);
}
.card { fill: var(--card); stroke: var(--border); }
.exchange .card { stroke: var(--flow); stroke-dasharray: 4 3; }
.result .card { fill: var(--accent); stroke: none; }
.result text, .badge text { fill: var(--card); font-weight: 600; }
.name { font-size: 13px; font-weight: 600; }
.time { font-size: 11px; text-anchor: end; fill: var(--faint); }
.detail { font: 11px var(--code); fill: var(--faint); }
.share { fill: var(--accent); }
.misestimated .card { fill: var(--off-tint); stroke: var(--off); }
.slowest .card { fill: var(--slow-tint); stroke: var(--slow); }
.slowest .share { fill: var(--slow); }
.slow { --mark: var(--slow); --tint: var(--slow-tint); }
.off { --mark: var(--off); --tint: var(--off-tint); }
.badge rect { fill: var(--mark); }
.badge text { font-size: 10px; }
main a:is(:hover, :focus-visible) > g > rect:first-child { stroke: var(--accent); }

aside { overflow: auto; background: var(--card); border-left: 1px solid var(--border); overflow-wrap: anywhere; }
section { display: none; padding: 20px 24px; }
section:target, #overview { display: block; }
section:target ~ #overview { display: none; }
h2 { margin: 24px 0 8px; color: var(--faint); font-size: 11px; letter-spacing: 0.07em; text-transform: uppercase; }
h2:first-child { margin-top: 0; }
h3 { margin: 10px 0 12px; font-size: 18px; }
aside p { margin: 0 0 8px; }
pre {
  max-height: 45vh; overflow: auto; margin: 0 0 16px; padding: 12px; border-radius: 8px;
  background: var(--page); font: 12px/1.55 var(--code); white-space: pre-wrap;
}
dl { display: grid; grid-template-columns: auto auto; margin: 0; }
dt, dd { margin: 0; padding: 7px 0; border-bottom: 1px solid var(--stage); }
dt { color: var(--faint); }
dd { text-align: right; font-variant-numeric: tabular-nums; }
.back { color: var(--accent); font-size: 13px; text-decoration: none; }
.finding {
  display: block; margin-bottom: 8px; padding: 8px 12px; border-left: 3px solid var(--mark); border-radius: 6px;
  background: var(--tint); color: inherit; font-size: 13px; text-decoration: none;
}
aside .hint { margin-top: 24px; color: var(--faint); font-size: 12px; }
@media (max-width: 800px) {
  body { grid-template: auto minmax(0, 3fr) minmax(0, 2fr) / minmax(0, 1fr); }
  aside { border-left: 0; border-top: 1px solid var(--border); }
}
`;

/** Outlines the part of the graph whose panel is open. */
export function styleOfSelection(anchors: readonly string[]): string {
  const selectors = anchors.map((id) => `body:has(#${id}:target) main [href="#${id}"] > g > rect:first-child`);
  return `${selectors.join(',\n')} { stroke: var(--accent); stroke-width: 2.5; }\n`;
}
