/**
 * Keeps `df.col('x')` tied to `df`. Each column remembers the DataFrames that it has passed through, and its name in
 * each. In `df.join(df.filter(…))` both sides have passed through `df`: the side that is `df` itself is meant.
 */
import { TsqlError } from '../../errors.js';
import type { Column, ColumnId } from '../../logical/expression.js';
import type { DataFrameId, Name } from '../../sql/syntax.js';
import { type Match, type NamedColumn, Scope } from '../scope.js';
import { quotePath } from '../suggest.js';

/** One place where a DataFrame stands in a query. */
interface Mention {
  readonly id: DataFrameId;
  readonly scope: Scope;
  readonly isJoinSide: boolean;
}

/** A list, latest first. */
export interface Tie {
  readonly mention: Mention;
  /** The column as that DataFrame has it. */
  readonly named: NamedColumn;
  readonly earlier?: Tie;
}

/** For each mention of one DataFrame, what has become of its columns. */
type Survivors = Map<Mention, Map<NamedColumn, NamedColumn>>;

export class Ties {
  private readonly byColumn = new Map<ColumnId, Tie | undefined>();

  add(mention: Mention): void {
    for (const named of mention.scope.all) {
      this.byColumn.set(named.column.id, { mention, named, earlier: this.of(named.column) });
    }
  }

  of(column: Column): Tie | undefined {
    return this.byColumn.get(column.id);
  }

  /** For a column that carries on another under a new id. */
  set(column: Column, tie: Tie | undefined): void {
    this.byColumn.set(column.id, tie);
  }

  /** Undefined if the DataFrame has no such column, or `scope` no longer has it. */
  find(id: DataFrameId, name: Name, scope: Scope): Match | undefined {
    const matches = [...this.survivors(id, scope)].flatMap(([mention, columns]) => {
      const match = mention.scope.find(name);
      const named = match && columns.get(match.named);
      return named ? [{ mention, match: { named, fields: match.fields } }] : [];
    });
    return choose(matches, name)?.match;
  }

  /** What `df.col('*')` stands for. */
  findAll(id: DataFrameId, scope: Scope): NamedColumn[] {
    const whole = [...this.survivors(id, scope)]
      .filter(([mention, columns]) => mention.scope.visible.every((named) => columns.has(named)))
      .map(([mention, columns]) => ({ mention, columns }));
    const chosen = choose(whole, ['*']);
    if (!chosen) throw notHere(['*']);
    return chosen.mention.scope.visible.map((named) => chosen.columns.get(named)!);
  }

  /** The error for what `find` did not find. */
  unresolved(id: DataFrameId, name: Name, scope: Scope): TsqlError {
    const [mention] = this.survivors(id, scope).keys();
    return mention && !mention.scope.find(name) ? mention.scope.unresolved(name) : notHere(name);
  }

  private survivors(id: DataFrameId, scope: Scope): Survivors {
    const survivors: Survivors = new Map();
    for (const named of scope.all) {
      for (let tie = this.of(named.column); tie && tie.mention.id >= id; tie = tie.earlier) {
        if (tie.mention.id !== id) continue;
        const columns = survivors.get(tie.mention) ?? new Map<NamedColumn, NamedColumn>();
        if (!columns.has(tie.named)) columns.set(tie.named, named);
        survivors.set(tie.mention, columns);
      }
    }
    return survivors;
  }
}

/** Gives ties mentions of their own, so that two reads of one cached DataFrame are told apart. */
export function renewTies(ties: readonly (Tie | undefined)[]): (Tie | undefined)[] {
  const renewed = new Map<Mention, Mention>();
  return ties.map((latest) => {
    const list: Tie[] = [];
    for (let tie = latest; tie; tie = tie.earlier) list.push(tie);
    return list.reduceRight<Tie | undefined>((earlier, { mention, named }) => {
      if (!renewed.has(mention)) renewed.set(mention, { ...mention });
      return { mention: renewed.get(mention)!, named, earlier };
    }, undefined);
  });
}

function choose<T extends { readonly mention: Mention }>(candidates: readonly T[], name: Name): T | undefined {
  if (candidates.length <= 1) return candidates[0];
  const sides = candidates.filter(({ mention }) => mention.isJoinSide);
  if (sides.length === 1) return sides[0];
  throw new TsqlError('AMBIGUOUS_COLUMN_REFERENCE', {
    message: `The DataFrame of the column ${quotePath(name)} is on both sides of a join.`,
    hint: "Name the sides, as in a = df.alias('a') and b = df.alias('b'), and take the column from one of those.",
  });
}

function notHere(name: Name): TsqlError {
  return new TsqlError('CANNOT_RESOLVE_DATAFRAME_COLUMN', {
    message: `The column ${quotePath(name)} is from another DataFrame, or has been dropped or replaced since.`,
    hint: 'To find a column by its name alone, use col().',
  });
}
