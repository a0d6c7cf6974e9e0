/** Places boxes, groups of them and the lines between, from top to bottom. dagre does the work. */
import { Graph, layout } from '@dagrejs/dagre';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The point is its middle. */
export type Box = Point & Size;

/** From the middle of one node's bottom to another's top. */
export interface Route {
  readonly from: string;
  readonly points: readonly Point[];
}

export interface LayoutNode extends Size {
  readonly id: string;
  readonly group?: string;
  readonly inputs: readonly string[];
}

export interface Layout extends Size {
  /** Of nodes and of groups, by id. */
  readonly boxes: ReadonlyMap<string, Box>;
  readonly routes: readonly Route[];
}

const SPACING = { ranksep: 34, nodesep: 20, edgesep: 12, marginx: 4, marginy: 14 };

export function layOut(nodes: readonly LayoutNode[]): Layout {
  const graph = new Graph({ compound: true }).setGraph({ ...SPACING });
  for (const { id, group, width, height, inputs } of nodes) {
    graph.setNode(id, { width, height });
    if (group !== undefined) graph.setNode(group, {}).setParent(id, group);
    for (const input of inputs) graph.setEdge(input, id, {});
  }
  layout(graph);
  const { width, height } = graph.graph();
  const boxes = new Map<string, Box>(graph.nodes().map((id: string) => [id, graph.node(id)]));
  const routes = nodes.flatMap(({ id, inputs }) =>
    inputs.map((from) => ({ from, points: anchored(graph.edge(from, id).points, boxes.get(from)!, boxes.get(id)!) })),
  );
  return { width, height, boxes, routes };
}

/** dagre ends a line on any side of a node, and bends it even between neighbours. */
function anchored(points: readonly Point[], from: Box, to: Box): Point[] {
  const between = points.slice(2, -2);
  const reach = to.width / 3;
  const x = Math.max(to.x - reach, Math.min(to.x + reach, (between.at(-1) ?? from).x));
  return [{ x: from.x, y: from.y + from.height / 2 }, ...between, { x, y: to.y - to.height / 2 }];
}
