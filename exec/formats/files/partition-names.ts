/** The names of Hive's partition folders, `column=value`. */

const NULL_NAME = '__HIVE_DEFAULT_PARTITION__';

export interface PartitionValue {
  readonly column: string;
  readonly text: string | null;
}

/** Hive's set, and what Windows forbids. With `/` escaped and `=` in every name, no value can leave the folder. */
function escape(text: string): string {
  const hex = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0');
  return text.replace(/["#%'*/:=?\\{[\]^<>|]|[^ -~\x80-\u{10ffff}]/gu, (character) => `%${hex(character)}`);
}

/** Other writers escape each byte of a UTF-8 character too. */
function unescape(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return Buffer.from(run.replaceAll('%', ''), 'hex').toString('latin1');
    }
  });
}

/** Spark has no name for the empty string, and writes it as NULL. */
export function partitionFolder(values: readonly PartitionValue[]): string {
  const nameOf = ({ column, text }: PartitionValue): string => {
    const value = text === NULL_NAME ? `%5F${text.slice(1)}` : escape(text ?? '') || NULL_NAME;
    // Either of these would hide the folder from readers.
    return `${escape(column).replace(/^\./, '%2E')}=${value.replace(/\.(?=_COPYING_$)/, '%2E')}`;
  };
  return values.map(nameOf).join('/');
}

/** Folders with other names are passed over. */
export function partitionValues(folders: readonly string[]): PartitionValue[] {
  return folders.flatMap((folder) => {
    const split = folder.indexOf('=');
    if (split < 1) return [];
    const value = folder.slice(split + 1);
    return [{ column: unescape(folder.slice(0, split)), text: value === NULL_NAME ? null : unescape(value) }];
  });
}

/** Which old partitions outlive a dynamic overwrite. */
export function isUnwritten(partition: string, written: ReadonlySet<string>): boolean {
  return !written.has(partition);
}
