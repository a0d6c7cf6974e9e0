/** Draws lineage as a Mermaid flowchart: solid arrows to what is computed, and dotted ones to what is influenced. */
import type { Lineage, Output, SourceColumn } from './trace.js';

export function mermaidOf({ sources, outputs }: Lineage): string {
  const nodes = new Map(sources.map(({ name }, i) => [name, { id: `s${i}`, columns: new Map<string, string>() }]));
  function nodeOf({ source, column }: SourceColumn): string {
    const { id, columns } = nodes.get(source)!;
    if (!columns.has(column)) columns.set(column, `${id}_${columns.size}`);
    return columns.get(column)!;
  }
  const arrows = outputs.flatMap((output, i) => arrowsTo(output, `o${i}`, nodeOf));
  const boxes = [
    ...Array.from(nodes, ([name, { id, columns }]) => box(id, name, [...columns.keys()])),
    ...outputs.map(({ name, columns }, i) =>
      box(
        `o${i}`,
        name,
        columns.map((column) => column.name),
      ),
    ),
  ];
  return ['flowchart LR', ...[...boxes.flat(), ...arrows].map((line) => `  ${line}`)].join('\n');
}

/** An influence is drawn once, to the whole output. */
function arrowsTo({ columns }: Output, id: string, nodeOf: (column: SourceColumn) => string): string[] {
  const solid = columns.flatMap(({ computedFrom }, i) => computedFrom.map((it) => `${nodeOf(it)} --> ${id}_${i}`));
  const influences = columns.flatMap(({ influencedBy }) => influencedBy);
  return [...solid, ...new Set(influences.map((it) => `${nodeOf(it)} -. ${it.roles.join(', ')} .-> ${id}`))];
}

function box(id: string, name: string, columns: readonly string[]): string[] {
  return [`subgraph ${id}[${label(name)}]`, ...columns.map((column, i) => `  ${id}_${i}[${label(column)}]`), 'end'];
}

/** Mermaid reads HTML, Markdown and directives inside labels, so all but letters and digits become entity codes. */
function label(name: string): string {
  const special = /[^\p{L}\p{N} _-]|(?<![\p{L}\p{N}])[_-]|(?<=direction) /gu;
  return `"${name.replace(special, (character) => `#${character.codePointAt(0)};`) || ' '}"`;
}
