/** The context in which the analyzer and the optimizer bind function calls. */
import { internalError } from '../errors.js';
import type { BindContext, FunctionCatalog } from '../functions.js';
import { isBlank } from '../logical/blanks.js';
import { type Expression, literal } from '../logical/expression.js';
import { columnsReadBy, isVolatile, someExpression } from '../logical/walk-expression.js';
import type { Settings } from '../settings.js';

/** After analysis no function that reads the clock is left. */
const NO_CLOCK = { startedAt: 0n };

/** The clock is read only by a function that needs it, so its owner can tell whether a plan depends on the time. */
export function createBindContext(
  functions: FunctionCatalog,
  settings: Settings,
  clock: Pick<BindContext, 'startedAt'> = NO_CLOCK,
): BindContext {
  const context: BindContext = {
    settings,
    get startedAt() {
      return clock.startedAt;
    },
    call(name, ...args) {
      const signature = (functions.builtIn ?? functions).find(name);
      if (!signature) throw internalError(`The function ${name} is not defined.`);
      return signature.bind(args, context);
    },
    fold(expression) {
      if (expression.kind === 'literal') return expression;
      return isConstant(expression) ? literal(functions.evaluate(expression, settings), expression.type) : undefined;
    },
  };
  return context;
}

/** Whether the expression has one value for the whole query, which can be computed without reading any row. */
export function isConstant(expression: Expression): boolean {
  return (
    expression.kind !== 'lambda' &&
    columnsReadBy([expression]).size === 0 &&
    !isVolatile(expression) &&
    !someExpression(expression, (part) => part.kind === 'aggregate' || part.kind === 'subquery' || isBlank(part))
  );
}
