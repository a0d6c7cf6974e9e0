/** Watches one analysis, to learn what its plan depends on. Whatever the analyzer never asked for cannot matter. */
import type { Catalog, Environment } from '../../planner/analyzer/catalog.js';
import type { Literal } from '../../planner/logical/expression.js';
import type { Table } from '../../planner/table.js';
import type { SessionCatalog } from '../catalog/catalog.js';
import { meaningOf, type Meaning } from './meaning.js';

export type ParameterKey = string | number;

export function parameterOf({ parameters }: Environment, key: ParameterKey): Literal | undefined {
  return parameters && ('get' in parameters ? parameters.get(String(key)) : parameters[Number(key)]);
}

export class Witness {
  /** Whether the plan may rest on the clock, on a parameter's value, or on anything but small tables in memory. */
  isOneOff = false;
  readonly meanings: Meaning[] = [];
  /** The position of each table's meaning. */
  readonly tables = new Map<Table, number>();
  /** The stand-ins that the analyzer is given. */
  readonly parameters = new Map<Literal, ParameterKey>();
  readonly environment: Environment;

  constructor(
    real: Environment,
    private readonly catalog: SessionCatalog,
  ) {
    const parameters = this.watchedParameters(real.parameters);
    this.environment = this.watching({ ...real, parameters, catalog: this.watchedCatalog(real.catalog) }, 'startedAt');
  }

  private watchedParameters(real: Environment['parameters']): Environment['parameters'] {
    const standIn = (parameter: Literal, key: ParameterKey): Literal => {
      const watched = this.watching({ ...parameter, isNotNull: parameter.value !== null }, 'value');
      this.parameters.set(watched, key);
      return watched;
    };
    if (!real || !('get' in real)) return real?.map(standIn);
    return new Map(Array.from(real, ([name, parameter]) => [name, standIn(parameter, name)]));
  }

  private watchedCatalog(real: Catalog): Catalog {
    return {
      ...real,
      findView: (name, pinned) => {
        const view = real.findView(name, pinned);
        this.isOneOff ||= view !== undefined;
        return view;
      },
      openTable: async (source) => {
        const meaning = source.kind === 'name' ? meaningOf(source.name, this.catalog) : undefined;
        const table = await real.openTable(source);
        if (!meaning || (table && !meaning.rows)) this.isOneOff = true;
        if (meaning && table) this.tables.set(table, this.meanings.length);
        if (meaning) this.meanings.push(meaning);
        return table;
      },
    };
  }

  private watching<T extends object>(object: T, key: keyof T): T {
    const value = object[key];
    const get = (): unknown => {
      this.isOneOff = true;
      return value;
    };
    return Object.defineProperty(object, key, { get });
  }
}
