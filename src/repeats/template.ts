/** An optimized plan with blanks for parameters, and the circumstances under which it is right. */
import { evaluateConstant } from '../../exec/expression/compile.js';
import { memoryTable } from '../../exec/formats/memory/table.js';
import { orNull } from '../../exec/functions/values/cast-errors.js';
import type { Analyzed } from '../../planner/analyzer/analyze.js';
import { literal, type Expression, type Literal } from '../../planner/logical/expression.js';
import { fillBlanks, leaveBlanks } from '../../planner/logical/blanks.js';
import type { Table } from '../../planner/table.js';
import { sameType } from '../../planner/types.js';
import type { Execution, Planned } from '../execution.js';
import { isAlike, meaningOf } from './meaning.js';
import { parameterOf, type Witness } from './witness.js';

export class Template {
  private constructor(
    private readonly optimized: Analyzed,
    private readonly removed: readonly Expression[],
    private readonly witnessed: Pick<Witness, 'meanings' | 'parameters' | 'tables'>,
    private readonly circumstances: readonly unknown[],
  ) {}

  /** Undefined for a plan that is good for one run only. */
  static of(analyzed: Analyzed, witness: Witness, execution: Execution): Template | undefined {
    if (witness.isOneOff || execution.functions.hasBoundUdf) return undefined;
    const { meanings, parameters, tables } = witness;
    const blanked = leaveBlanks(analyzed.plan, new Set(parameters.keys()));
    if (!blanked) return undefined;
    const optimized = { ...analyzed, plan: execution.optimize({ ...analyzed, plan: blanked.plan }) };
    if (execution.hasWarned) return undefined;
    return new Template(optimized, blanked.removed, { meanings, parameters, tables }, circumstancesOf(execution));
  }

  /** Whether analysis would give the same plan now. */
  holdsFor(execution: Execution): boolean {
    const { meanings, parameters } = this.witnessed;
    for (const [{ type }, key] of parameters) {
      const given = parameterOf(execution.environment, key);
      if (!given || !sameType(given.type, type)) return false;
    }
    if (!meanings.every((then) => isAlike(then, meaningOf(then.name, execution.session.catalog)))) return false;
    return circumstancesOf(execution).every((part, i) => part === this.circumstances[i]);
  }

  /** Call it only if the template holds. Undefined if a value cannot be cast. Whether that is an error depends on the rows that reach it. */
  fill(execution: Execution): Planned | undefined {
    const values = this.removed.map((expression) => this.valueOf(expression, execution));
    if (values.some(({ value }) => value === null)) return undefined;
    const plan = fillBlanks(this.optimized.plan, values, (table) => this.tableFor(table, execution));
    return { plan, columns: this.optimized.columns, optimized: plan };
  }

  private tableFor(old: Table, { session }: Execution): Table {
    const then = this.witnessed.meanings[this.witnessed.tables.get(old)!];
    const { rows } = meaningOf(then.name, session.catalog);
    return rows === then.rows ? old : memoryTable(old.name, rows!);
  }

  private valueOf(removed: Expression, { environment, settings }: Execution): Literal {
    const standIn = (removed.kind === 'cast' ? removed.input : removed) as Literal;
    const given = parameterOf(environment, this.witnessed.parameters.get(standIn)!)!;
    if (removed.kind !== 'cast') return given;
    return literal(
      orNull(() => evaluateConstant({ ...removed, input: given }, settings)),
      removed.type,
    );
  }
}

/** Each of these is replaced whenever it changes. */
function circumstancesOf({ settings, functions }: Execution): unknown[] {
  return [settings.conf, settings.database, functions.udfs];
}
