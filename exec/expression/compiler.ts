/**
 * Builds a tree of closures from an expression, operands first. On the way, equal parts become one node, constant
 * parts are computed, and each largest part that reads a single column is made to work on that column's dictionary.
 */
import { castAlwaysSucceeds } from '../../planner/coercion/cast-rules.js';
import { atSpan, internalError, type Span } from '../../planner/errors.js';
import { type Call, type ColumnId, type Expression, literal, type Literal } from '../../planner/logical/expression.js';
import { operandsOf, someExpression } from '../../planner/logical/walk-expression.js';
import { semanticsKey } from '../../planner/switches.js';
import { formatType } from '../../planner/types.js';
import type { VectorFunction } from '../functions/definition.js';
import { orNull } from '../functions/values/cast-errors.js';
import type { Task } from '../task.js';
import { copyBatch } from '../vector/image.js';
import { rowReader, vectorOf } from '../vector/values.js';
import { constantVector, type FlatVector } from '../vector/vector.js';
import { callFunction } from './call.js';
import { castFunction } from './cast.js';
import { caseWhen, coalesce, connective } from './control-flow.js';
import { overDictionary } from './dictionary.js';
import { type Evaluate, Frame, type Node } from './frame.js';
import { type CompileBody, inputsOf } from './higher-order.js';
import { inListFunction } from './in-list.js';
import { oncePerBatch, oncePerFrame } from './remember.js';
import { skippingNulls } from './skip-nulls.js';

/** What a node's value depends on: the position of its one column, or one of these. */
const NOTHING = -1;
const SEVERAL = -2;

interface Part extends Node {
  readonly id: number;
  readonly source: number;
  /** The same node, made to work on its column's dictionary. */
  outermost?: Part;
}

const compileBody: CompileBody = (body, layout, task) => {
  const { evaluate } = new Compiler(layout, task).compile(body);
  return (batch) => evaluate(new Frame(batch, task.scratch));
};

export class Compiler {
  private readonly positions: ReadonlyMap<ColumnId, number>;
  private readonly parts = new Map<string, Part>();
  /** By their place in the SQL text. */
  private readonly draws = new Map<Span | Call, { readonly part: Part; repeat(): void }>();
  private lastId = 0;

  constructor(
    layout: readonly ColumnId[],
    private readonly task: Task,
  ) {
    this.positions = new Map(layout.map((id, position) => [id, position]));
  }

  compile(expression: Expression): Node {
    return this.outermost(this.part(expression));
  }

  compileConjuncts(conjuncts: readonly Expression[]): Node[] {
    const parts = conjuncts.map((conjunct) => this.part(conjunct));
    return this.joinNeighbours('and', parts).map((part) => this.outermost(part));
  }

  private part(expression: Expression): Part {
    const operands = (expression.kind === 'call' ? inputsOf(expression) : operandsOf(expression)).map((operand) =>
      this.part(operand),
    );
    if (isDraw(expression, operands)) return this.draw(expression, operands);
    const label = labelOf(expression);
    if (label === undefined) return this.build(expression, operands);
    const key = `${operands.map(({ id }) => id).join()} ${formatType(expression.type)} ${label}`;
    const part = this.parts.get(key) ?? this.build(expression, operands);
    this.parts.set(key, part);
    return part;
  }

  /** `rand() BETWEEN a AND b` mentions one call twice, and both mentions must see the same number. */
  private draw(call: Call, operands: readonly Part[]): Part {
    const known = this.draws.get(call.span ?? call);
    known?.repeat();
    if (known) return known.part;
    const once = this.build(call, operands);
    let { evaluate } = once;
    const part: Part = { ...once, evaluate: (frame) => evaluate(frame) };
    this.draws.set(call.span ?? call, { part, repeat: () => (evaluate = oncePerBatch(once.evaluate, this.task)) });
    return part;
  }

  private build(expression: Expression, operands: readonly Part[]): Part {
    if (expression.kind === 'literal')
      return this.constant(vectorOf(expression.type, [expression.value], this.task.arena));
    if (expression.kind === 'column') {
      const source = this.positions.get(expression.id);
      if (source === undefined) throw internalError(`The column ${expression.name} is not among an operator's inputs.`);
      return { id: ++this.lastId, source, harmless: true, free: true, evaluate: (frame) => frame.column(source) };
    }
    const source = expression.kind === 'call' && needsRealRows(expression) ? SEVERAL : commonSource(operands);
    let inputs = operands;
    if (source === SEVERAL) {
      if (expression.kind === 'and' || expression.kind === 'or') inputs = this.joinNeighbours(expression.kind, inputs);
      inputs = inputs.map((input) => this.outermost(input));
    }
    const evaluate = this.evaluator(expression, inputs);
    const harmless = isHarmlessItself(expression) && operands.every((operand) => operand.harmless);
    return (
      (source === NOTHING && this.fold(evaluate)) || {
        id: ++this.lastId,
        source,
        harmless,
        evaluate: oncePerFrame(evaluate),
      }
    );
  }

  private evaluator(expression: Expression, inputs: readonly Node[]): Evaluate {
    switch (expression.kind) {
      case 'and':
      case 'or':
        return connective(expression.kind, inputs);
      case 'case':
        return caseWhen(expression.type, inputs);
      case 'in':
        return applying(inListFunction(expression, this.task), inputs);
      case 'cast':
        return applying(castFunction(expression, this.task), inputs, expression.span);
      case 'call': {
        if (expression.name === 'coalesce') return coalesce(inputs);
        const call = withFoldedArguments(expression, inputs);
        const run = atSpan(call.span, () => callFunction(call, this.task, compileBody));
        return skippingNulls(call, inputs, applying(run, inputs, call.span));
      }
      default:
        throw internalError(`An expression of kind ${expression.kind} is left in the plan.`);
    }
  }

  /** A constant that throws stays as it is, since no row may ever reach it. */
  private fold(evaluate: Evaluate): Part | null {
    const { scratch, arena } = this.task;
    const value = new Frame({ length: 1, columns: [] }, scratch).briefly((frame) =>
      orNull(() => copyBatch({ length: 1, columns: [evaluate(frame)] }, arena, scratch).columns[0]),
    );
    return value && this.constant(value);
  }

  private constant(row: FlatVector): Part {
    return {
      id: ++this.lastId,
      source: NOTHING,
      harmless: true,
      free: true,
      evaluate: ({ length }) => constantVector(row, length),
      value: () => rowReader(row)(0),
    };
  }

  private outermost(part: Part): Part {
    if (part.free || part.source < 0) return part;
    return (part.outermost ??= {
      ...part,
      evaluate: oncePerFrame(overDictionary(part.evaluate, part.source, this.task)),
    });
  }

  /** `x > 1 AND x < 9 AND y` becomes `(x > 1 AND x < 9) AND y`, so that the dictionary of x is looked up once. */
  private joinNeighbours(kind: 'and' | 'or', parts: readonly Part[]): Part[] {
    const runs: Part[][] = [];
    for (const [i, part] of parts.entries()) {
      if (part.source >= 0 && part.source === parts[i - 1]?.source) runs[runs.length - 1].push(part);
      else runs.push([part]);
    }
    return runs.map((run) => {
      if (run.length === 1) return run[0];
      const harmless = run.every((part) => part.harmless);
      return { id: ++this.lastId, source: run[0].source, harmless, evaluate: connective(kind, run) };
    });
  }
}

function commonSource(operands: readonly Part[]): number {
  return operands.reduce((common, { source }) => {
    if (source === NOTHING || source === common) return common;
    return common === NOTHING ? source : SEVERAL;
  }, NOTHING);
}

/** With its type and operands, this identifies an expression. Undefined for one that is not to be shared. */
function labelOf(expression: Expression): string | undefined {
  switch (expression.kind) {
    case 'column':
      return `#${expression.id}`;
    case 'literal':
      return literalLabel(expression);
    case 'call':
      return expression.traits.volatile || hasLambda(expression)
        ? undefined
        : `${expression.name}/${expression.overload}${semanticsKey(expression.semantics)}`;
    case 'cast':
      return expression.mode + semanticsKey(expression.semantics);
    case 'in':
      return undefined;
    default:
      return expression.kind;
  }
}

function literalLabel({ value }: Literal): string | undefined {
  return typeof value === 'object' || Object.is(value, -0) ? undefined : `=${value}`;
}

function hasLambda({ args }: Call): boolean {
  return args.some(({ kind }) => kind === 'lambda');
}

/** A call such as `rand(7)` or `uuid()`. */
function isDraw(
  expression: Expression,
  operands: readonly Part[],
): expression is Call & { traits: { volatile: true } } {
  if (expression.kind !== 'call' || !expression.traits.volatile || !expression.traits.total) return false;
  return operands.every(({ source }) => source === NOTHING);
}

/** Neither folded, nor tried on the entries of a dictionary. */
function needsRealRows(call: Call): boolean {
  const isSuch = (part: Expression): boolean => part.kind === 'call' && Boolean(part.traits.volatile || part.desk);
  return isSuch(call) || call.args.some((arg) => arg.kind === 'lambda' && someExpression(arg, isSuch));
}

function isHarmlessItself(expression: Expression): boolean {
  if (expression.kind === 'cast')
    return expression.mode === 'try' || castAlwaysSucceeds(expression.input.type, expression.type);
  if (expression.kind !== 'call') return true;
  return expression.traits.total === true && !expression.traits.volatile && !hasLambda(expression);
}

function withFoldedArguments(call: Call, inputs: readonly Node[]): Call {
  if (hasLambda(call)) return call;
  const args = call.args.map((arg, i) => {
    const { value } = inputs[i];
    return value && arg.kind !== 'literal' ? literal(value(), arg.type) : arg;
  });
  return { ...call, args };
}

function applying(run: VectorFunction, inputs: readonly Node[], span?: Span): Evaluate {
  return (frame) => {
    const args = inputs.map((input) => input.evaluate(frame));
    return atSpan(span, () => run(args, frame.length));
  };
}
