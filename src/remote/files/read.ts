/** Opens files that the cluster reads. */
import type { FileSource } from '../../../exec/formats/files/open.js';
import { withoutOptions } from '../../../exec/formats/files/options.js';
import { parseSchema } from '../../../planner/sql/parse.js';
import type { TablesContext } from '../../catalog/open-tables.js';
import { ClusterTable, sourceOf } from '../cluster-table.js';
import type { Link } from '../link.js';
import { withDetection } from './detect.js';
import { clusterPath, notAllowed } from './paths.js';
import { inSparkTerms, relationOf, type Reading } from './reading.js';

/** Formats whose types Spark finds by reading everything, each time that it is asked about a query. */
const INFERRED_FORMATS = ['csv', 'json', 'xml'];

export async function openOnCluster(
  source: FileSource,
  context: TablesContext & { readonly name: string; readonly link: Link },
): Promise<ClusterTable> {
  const { name, link, guard } = context;
  const { allowedPaths } = link.cluster;
  if (allowedPaths && source.paths.length === 0) throw notAllowed(name, 'Under allowedPaths, a table needs a path.');
  const schemaOption = source.options.get('schema');
  const stated = inSparkTerms({
    paths: source.paths.map((path) => clusterPath(path, { allowedPaths, guard })),
    format: source.options.get('format') ?? source.format ?? '',
    options: withoutOptions(source.options, ['path', 'paths', 'format', 'schema']),
    schema: source.schema ?? (schemaOption === undefined ? undefined : parseSchema(schemaOption)),
  });
  const reading: Reading = source.defaults === 'tsql' ? await withDetection(stated, context) : stated;
  const fields = await link.fieldsOf(relationOf(reading));
  const settled = INFERRED_FORMATS.includes(reading.format) ? { ...reading, schema: fields } : reading;
  const detected = new Map([['format', reading.format], ...(reading.detected ?? [])]);
  return new ClusterTable(name, fields, sourceOf(relationOf(settled)), detected);
}
