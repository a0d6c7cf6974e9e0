/** Ways in which Spark names a call's column, other than `name(a, b)`. */

/** `SQRT(a)`, with the alias that was called. */
export function inCapitals(args: readonly string[], name: string): string {
  return `${name.toUpperCase()}(${args.join(', ')})`;
}

/** The same name, whichever alias was called. */
export function alwaysAs(name: string): (args: readonly string[]) => string {
  return (args) => `${name}(${args.join(', ')})`;
}

/** Leaves out schemas and options. */
export function firstArgumentOnly([first]: readonly string[], name: string): string {
  return `${name}(${first})`;
}
