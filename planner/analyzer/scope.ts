/** The names that a relation offers to the clauses above it. */
import { quoteName, TsqlError } from '../errors.js';
import type { Column, ColumnId } from '../logical/expression.js';
import type { Name } from '../sql/syntax.js';
import { listOf } from '../wording.js';
import { didYouMean, quotePath } from './suggest.js';

export interface NamedColumn {
  readonly name: string;
  /** The table's alias or full name. Any ending of it may stand before the column's name. */
  readonly qualifier: Name;
  readonly column: Column;
  /** Repeats an earlier column under an id of its own, as in `SELECT a, a`. Its name still means the earlier one. */
  readonly isCopy?: boolean;
}

/** In `t.address.city`, the column `t.address` and the fields `city`. */
export interface Match {
  readonly named: NamedColumn;
  readonly fields: Name;
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export class Scope {
  private byName?: Map<string, NamedColumn[]>;
  private ids?: Set<ColumnId>;

  /** @param hidden The keys that USING merged away: `*` skips them, and only a qualified name finds them. */
  constructor(
    readonly visible: readonly NamedColumn[],
    readonly hidden: readonly NamedColumn[] = [],
  ) {}

  static of(columns: readonly Column[], qualifier: Name = []): Scope {
    return new Scope(columns.map((column) => ({ name: column.name, qualifier, column })));
  }

  get columns(): Column[] {
    return this.visible.map((named) => named.column);
  }

  get all(): readonly NamedColumn[] {
    return this.hidden.length > 0 ? [...this.visible, ...this.hidden] : this.visible;
  }

  concat(other: Scope): Scope {
    return new Scope([...this.visible, ...other.visible], [...this.hidden, ...other.hidden]);
  }

  qualifiedBy(qualifier: Name): Scope {
    return new Scope(this.visible.map((named) => ({ ...named, qualifier })));
  }

  has(id: ColumnId): boolean {
    this.ids ??= new Set(this.all.map((named) => named.column.id));
    return this.ids.has(id);
  }

  /** Reads as much of `name` as it can as a qualifier. Throws if the name fits several columns. */
  find(name: Name): Match | undefined {
    for (let length = name.length - 1; length >= 0; length--) {
      const qualifier = name.slice(0, length);
      const fits = (named: NamedColumn): boolean => endsWith(named.qualifier, qualifier);
      let matches = this.named(name[length]).filter((named) => !named.isCopy && fits(named));
      if (matches.length === 0 && length > 0) {
        matches = this.hidden.filter((named) => sameName(named.name, name[length]) && fits(named));
      }
      if (matches.some(({ column }) => column.id !== matches[0].column.id)) throw ambiguousReference(name, matches);
      if (matches.length > 0) return { named: matches[0], fields: name.slice(length + 1) };
    }
    return undefined;
  }

  /** The visible columns with this name. */
  named(name: string): readonly NamedColumn[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const named of this.visible) {
        const key = named.name.toLowerCase();
        if (!this.byName.get(key)?.push(named)) this.byName.set(key, [named]);
      }
    }
    return this.byName.get(name.toLowerCase()) ?? [];
  }

  /** What `qualifier.*` stands for. */
  under(qualifier: Name): NamedColumn[] {
    return [...this.hidden, ...this.visible].filter((named) => endsWith(named.qualifier, qualifier));
  }

  /** The error for a name that was not found here. */
  unresolved(name: Name): TsqlError {
    const choices = this.visible.map((named) => (name.length > 1 ? shortName(named) : [named.name]));
    const hint = didYouMean(name, choices);
    return new TsqlError(`UNRESOLVED_COLUMN.${hint ? 'WITH' : 'WITHOUT'}_SUGGESTION`, {
      message: `There is no column named ${quotePath(name)}.`,
      hint,
    });
  }
}

function endsWith(name: Name, ending: Name): boolean {
  const skipped = name.length - ending.length;
  return skipped >= 0 && ending.every((part, i) => sameName(part, name[skipped + i]));
}

function shortName({ qualifier, name }: NamedColumn): Name {
  return [...qualifier.slice(-1), name];
}

function ambiguousReference(name: Name, matches: readonly NamedColumn[]): TsqlError {
  const plain = (part: string): string => (/^\w+$/.test(part) ? part : quoteName(part));
  const choices = [...new Set(matches.map((named) => shortName(named).map(plain).join('.')))];
  return new TsqlError('AMBIGUOUS_REFERENCE', {
    message: `${matches.length} columns are named ${quotePath(name)}.`,
    hint: choices.length === matches.length ? `Write ${listOf(choices, 'or')}.` : 'Tell them apart with aliases.',
  });
}
