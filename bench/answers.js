// Compares answers, which are rows of text.

const RELATIVE_TOLERANCE = 1e-9;

/** Spark rounds decimal quotients where DuckDB gives doubles, so a decimal also matches to its last digit. */
function sameValue(a, b) {
  if (a === b) return true;
  if (a === null || b === null || (/^-?\d+$/.test(a) && /^-?\d+$/.test(b))) return false;
  const digits = /\.(\d{5,})$/.exec(a)?.[1].length;
  const tolerance = Math.max(RELATIVE_TOLERANCE * Math.abs(b), digits ? 10 ** -digits : 0);
  return Math.abs(a - b) <= tolerance;
}

export function firstMismatch(ours, theirs) {
  if (ours.length !== theirs.length) return `${ours.length} rows against ${theirs.length}`;
  const differs = (row, i) =>
    row.length !== theirs[i].length || !row.every((value, j) => sameValue(value, theirs[i][j]));
  const at = ours.findIndex(differs);
  return at < 0 ? undefined : `row ${at + 1}: ${JSON.stringify(ours[at])} against ${JSON.stringify(theirs[at])}`;
}
