/** Renames repeats, so that no value hides another: `id`, `id0`, `id1`. A name that is in use is passed over. */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const nextSuffix = new Map<string, number>();
  return names.map((name) => {
    let suffix = nextSuffix.get(name);
    if (suffix === undefined) {
      nextSuffix.set(name, 0);
      return name;
    }
    while (taken.has(name + suffix)) suffix++;
    nextSuffix.set(name, suffix + 1);
    taken.add(name + suffix);
    return name + suffix;
  });
}

export function withUniqueNames<T extends { readonly name: string }>(fields: readonly T[]): T[] {
  const names = uniqueNames(fields.map((field) => field.name));
  return fields.map((field, i) => ({ ...field, name: names[i] }));
}
