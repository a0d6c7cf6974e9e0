/** What becomes of a key that is given twice. These functions take over the nodes that they are given. */
import { isShaped, layersOf, type Node, type ObjectOf } from './tree.js';

export function mergeInto(target: ObjectOf<Node>, later: ObjectOf<Node>): void {
  for (const [key, value] of later.fields) {
    for (const layer of layersOf(value)) target.fields.set(key, override(target.fields.get(key), layer));
  }
}

/** `a.b = v` is short for `a { b = v }`. */
export function assign(target: ObjectOf<Node>, path: readonly string[], value: Node): void {
  const holding = (inner: Node, key: string): ObjectOf<Node> => ({
    kind: 'object',
    fields: new Map([[key, inner]]),
    position: value.position,
  });
  mergeInto(target, holding(path.slice(1).reduceRight(holding, value), path[0]));
}

function override(earlier: Node | undefined, later: Node): Node {
  if (!earlier || (isShaped(later) && (later.kind !== 'object' || later.hidesEarlier))) return later;
  const layers = layersOf(earlier);
  const top = layers[layers.length - 1];
  if (later.kind === 'object' && top.kind === 'object') {
    mergeInto(top, later);
    return earlier;
  }
  if (later.kind === 'object' && isShaped(top)) return { ...later, hidesEarlier: true };
  layers.push(later);
  return { kind: 'layers', layers, position: later.position };
}
