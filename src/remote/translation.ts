/** Turns one statement into a request that needs nothing of the engine: plain Spark SQL, and a view for each source. */
import type { Environment, TableSource, View } from '../../planner/analyzer/catalog.js';
import type { Check } from '../../planner/analyzer/dataframe/host.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { isOn, semanticsKey } from '../../planner/switches.js';
import type { Table } from '../../planner/table.js';
import { allOf } from '../dataframe/sources.js';
import { StoredResult } from '../result/result.js';
import { qualified } from './catalog.js';
import { ClusterTable, scanOf, withoutRows, type Source } from './cluster-table.js';
import type { Relation, Text } from './connect/messages.js';
import { download } from './download.js';
import type { ClusterExecution } from './execution.js';
import type { Link } from './link.js';
import { Refusals } from './refusals.js';
import type { RewriteHost } from './rewrite/host.js';
import { rewriteQuery, rewriteStatement } from './rewrite/rewrite.js';
import { Uploads } from './upload.js';
import { Views } from './views.js';

type Mention = Awaited<ReturnType<RewriteHost['tableOf']>>;

/** Where a query is read: in the statement itself, or inside a view. */
interface Place {
  readonly environment: Environment;
  readonly link: Link;
}

export class Translation {
  private readonly views = new Views();
  private readonly uploads: Uploads;
  private readonly refusals: Refusals;
  /** By the view's query, the table, the cached DataFrame or the catalog's entry. */
  private readonly names = new Map<object, syntax.Name>();
  private readonly checks: (() => Promise<void>)[] = [];

  constructor(private readonly execution: ClusterExecution) {
    this.uploads = new Uploads(execution.link);
    this.refusals = new Refusals(execution.session.udfs);
  }

  async translate(statement: syntax.Statement): Promise<Source> {
    const { outline, load } = this.views.around(await rewriteStatement(statement, this.hostAt(this.execution)));
    const checkAndLoad = async (): Promise<Relation> => {
      for (const check of this.checks) await check();
      return load();
    };
    return { outline, load: checkAndLoad };
  }

  private hostAt(place: Place): RewriteHost {
    const { environment, link } = place;
    return {
      environment,
      tableOf: (source) => this.mention(source, place),
      columnsOf: (query) => link.fieldsOf(this.sourceOf(query).outline),
      cachedView: (frame, rows) => this.cachedView(frame, rows, link),
      require: (offenders, failure) => this.checks.push(() => this.check(offenders, failure, link)),
      checkCall: (call) => this.refusals.checkCall(call),
    };
  }

  private sourceOf(query: syntax.Query): Source {
    return this.views.around({ kind: 'query', query });
  }

  private async nameOf(key: object, define: () => syntax.Name | Promise<syntax.Name>): Promise<syntax.Name> {
    const name = this.names.get(key) ?? (await define());
    this.names.set(key, name);
    return name;
  }

  private async mention(source: TableSource, place: Place): Promise<Mention> {
    const { catalog, settings } = place.environment;
    const view = source.kind === 'name' ? catalog.findView(source.name, source.pinned) : undefined;
    if (view) return { name: await this.nameOf(view.query, () => this.addView(view, place)) };
    const table = await catalog.openTable(source);
    if (table) return { name: await this.nameOf(table, () => this.addTable(table, source, place)) };
    const { name, options } = source as TableSource & { kind: 'name' };
    return { name: qualified(name, settings.database), options };
  }

  private addTable(table: Table, source: TableSource, { environment }: Place): syntax.Name {
    if (table instanceof ClusterTable) return this.views.add(table.source);
    this.refusals.checkUpload(table);
    const declared = source.kind === 'name' ? environment.catalog.declaredColumns?.(source.name) : undefined;
    const lengths = new Map(declared?.map(({ name, textLength }) => [name, textLength]));
    const fields = table.fields.map((field) => ({ ...field, textLength: lengths.get(field.name) }));
    return this.views.add({
      outline: withoutRows(fields),
      load: () => this.uploads.send(table.name, this.execution.runnable(scanOf(table)), fields),
    });
  }

  private async addView(view: View, outer: Place): Promise<syntax.Name> {
    const environment = { ...outer.environment, ...view.environment };
    const { settings } = outer.link.context;
    const keepsSettings =
      semanticsKey(environment.settings) !== semanticsKey(settings) &&
      !isOn(settings, 'legacy.useCurrentConfigsForView');
    const link = keepsSettings ? outer.link.under(environment.settings) : outer.link;
    const query = withViewColumns(await rewriteQuery(view.query, this.hostAt({ environment, link })), view);
    if (!keepsSettings) return this.views.addQuery({ kind: 'query', query });
    // A request has one set of settings, so this view is computed by a request of its own.
    const source = this.sourceOf(query);
    return this.addComputed(source, link, async () =>
      this.execution.untilEnd(await link.checkpoint(await source.load())),
    );
  }

  private async cachedView(
    frame: syntax.DataFrame,
    rows: () => syntax.Query,
    link: Link,
  ): Promise<syntax.Name | undefined> {
    const slot = this.execution.session.cache.find(frame);
    if (!slot) return undefined;
    return this.nameOf(frame, () => {
      const source = this.sourceOf(rows());
      const compute = async (): Promise<Text> => link.checkpoint(await source.load());
      return this.addComputed(source, link, () => link.cluster.checkpointOf(slot, compute));
    });
  }

  private async addComputed({ outline }: Source, link: Link, compute: () => Promise<Text>): Promise<syntax.Name> {
    const fields = await link.fieldsOf(outline);
    return this.views.add({ outline: withoutRows(fields), load: async () => ({ checkpoint: await compute() }) });
  }

  private async check(offenders: syntax.Query, failure: Check['failure'], link: Link): Promise<void> {
    for await (const rows of download(await this.sourceOf(offenders).load(), link, { portionBytes: Infinity })) {
      throw failure(new StoredResult(rows, link.context, []).toText());
    }
  }
}

/** A view keeps the columns that it was made with, even if a `*` in it now stands for others. */
function withViewColumns(query: syntax.Query, { columnNames, columnAliases }: View): syntax.Query {
  const isByName = columnNames && new Set(columnNames.map((name) => name.toLowerCase())).size === columnNames.length;
  const items = isByName && columnNames.map((name) => ({ expression: { kind: 'reference', name: [name] } }) as const);
  const chosen: syntax.Query = items ? { kind: 'select', items, from: { kind: 'derived', query } } : query;
  if (!columnAliases) return chosen;
  return allOf({ kind: 'derived', query: chosen, alias: { name: 'renamed', columns: columnAliases } });
}
