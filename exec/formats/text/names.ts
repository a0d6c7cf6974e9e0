/** A repeated name becomes `id`, `id0`, `id1`. Names are the same when `keyOf` gives the same for them. */
export function distinctNames(names: readonly string[], keyOf = (name: string): string => name): string[] {
  const taken = new Set(names.map(keyOf));
  const nextSuffix = new Map<string, number>();
  return names.map((name) => {
    const key = keyOf(name);
    let suffix = nextSuffix.get(key);
    while (suffix !== undefined && taken.has(`${key}${suffix}`)) suffix++;
    nextSuffix.set(key, suffix === undefined ? 0 : suffix + 1);
    taken.add(`${key}${suffix ?? ''}`);
    return `${name}${suffix ?? ''}`;
  });
}
