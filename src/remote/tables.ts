/** The tables of a statement that runs on Spark. Files with a scheme are opened there. */
import type { FileSource } from '../../exec/formats/files/open.js';
import type { ReadableTable } from '../../exec/formats/format.js';
import type { SessionCatalog } from '../catalog/catalog.js';
import { OpenTables, type TablesContext } from '../catalog/open-tables.js';
import type { ClusterTable } from './cluster-table.js';
import { openOnCluster } from './files/read.js';
import { isClusterPath } from './files/schemes.js';
import type { Link } from './link.js';

export class ClusterTables extends OpenTables {
  private readonly onCluster = new Map<string, ClusterTable>();

  constructor(
    catalog: SessionCatalog,
    context: TablesContext,
    private readonly link: () => Link,
  ) {
    super(catalog, context);
  }

  protected override async openFiles(name: string, source: FileSource): Promise<ReadableTable> {
    // A source without paths, such as JDBC, is the cluster's too.
    if (source.paths.length > 0 && !source.paths.some(isClusterPath)) return super.openFiles(name, source);
    const key = JSON.stringify({ ...source, options: [...source.options] });
    const table =
      this.onCluster.get(key) ?? (await openOnCluster(source, { ...this.context, name, link: this.link() }));
    this.onCluster.set(key, table);
    return table;
  }
}
