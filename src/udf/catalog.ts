/** The functions that one statement can call: the engine's UDFs, and behind them the built-in ones. */
import { functionCatalog } from '../../exec/functions/registry.js';
import { Desk } from '../../exec/udf/desk.js';
import { misplacedLambda } from '../../planner/analyzer/expression/calls.js';
import type { Argument, FunctionCatalog, FunctionSignature } from '../../planner/functions.js';
import type { Call } from '../../planner/logical/expression.js';
import type { Settings } from '../../planner/settings.js';
import { formatType } from '../../planner/types.js';
import { hostedFunction } from './invoke.js';
import type { Udf } from './udf.js';

export class UdfCatalog implements FunctionCatalog {
  readonly builtIn = functionCatalog;
  readonly evaluate = functionCatalog.evaluate;
  private desk?: Desk;
  /** Equal calls get equal numbers, so that GROUP BY can recognise one. */
  private readonly numbers = new Map<string, number>();

  /** @param udfs Under names in lower case. */
  constructor(
    readonly udfs: ReadonlyMap<string, Udf>,
    private readonly settings: Settings,
  ) {}

  get hasBoundUdf(): boolean {
    return this.desk !== undefined;
  }

  find(name: string): FunctionSignature | undefined {
    const udf = this.udfs.get(name);
    if (!udf) return functionCatalog.find(name);
    return {
      name,
      kind: 'scalar',
      summary: `A JavaScript function that returns ${formatType(udf.type)}.`,
      bind: (args) => this.bind(udf, args),
      columnName: (args) => `${udf.name}(${args.join(', ')})`,
    };
  }

  names(): readonly string[] {
    return [...new Set([...functionCatalog.names(), ...this.udfs.keys()])];
  }

  close(): void {
    this.desk?.close();
  }

  private bind(udf: Udf, given: readonly Argument[]): Call {
    const args = given.map((arg) => {
      if (arg.kind === 'unboundLambda') throw misplacedLambda();
      return arg;
    });
    const desk = (this.desk ??= new Desk(this.settings));
    const types = args.map((arg) => arg.type);
    const key = JSON.stringify([udf.name, types]);
    const overload = this.numbers.get(key) ?? desk.add(hostedFunction(udf, types, this.settings));
    this.numbers.set(key, overload);
    const traits = { volatile: !udf.isDeterministic };
    return { kind: 'call', name: `udf:${udf.name}`, overload, args, type: udf.type, traits, desk: desk.address };
  }
}
