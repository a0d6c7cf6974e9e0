/** Colour for messages, on a terminal that has it and unless NO_COLOR is set. */

const STYLES = { bold: 1, dim: 2, red: 31, yellow: 33, cyan: 36 } as const;

export function paint(style: keyof typeof STYLES, text: string): string {
  const { stderr, env } = process;
  return stderr.isTTY && !env.NO_COLOR && env.TERM !== 'dumb' ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}
