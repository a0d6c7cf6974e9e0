/** How much SQL is accepted. Beyond these the answer is LIMIT_EXCEEDED, before memory or the stack runs out. */

export const MAX_SQL_LENGTH = 32_000_000;

export const MAX_TOKENS = 4_000_000;

/**
 * The height of a syntax tree, which every later pass recurses over. Each bracket and subquery counts, and so does
 * each link of `a + b + c` or of a chain of joins. Lists, AND, OR and UNION are flat and may be of any length.
 */
export const MAX_DEPTH = 500;
