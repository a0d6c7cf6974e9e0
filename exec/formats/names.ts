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

export function withDistinctNames<T extends { readonly name: string }>(fields: readonly T[]): T[] {
  const names = distinctNames(fields.map((field) => field.name));
  return fields.map((field, i) => ({ ...field, name: names[i] }));
}
