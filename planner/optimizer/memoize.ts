/** Remembers a fact about a node for as long as the node lives. Nodes are immutable, so it never goes stale. */
export function memoize<Node extends object, Fact>(derive: (node: Node) => Fact): (node: Node) => Fact {
  const known = new WeakMap<Node, Fact>();
  return (node) => {
    let fact = known.get(node);
    if (fact === undefined) {
      fact = derive(node);
      known.set(node, fact);
    }
    return fact;
  };
}
