/** Refuses to overwrite what the query reads: Spark begins an overwrite by deleting the folder. */
import { posix } from 'node:path';
import { TsqlError } from '../../../planner/errors.js';
import type { Relation } from '../connect/messages.js';
import type { Link } from '../link.js';

const URL_PARTS = /^[^:]*:(?:\/\/([^/]*))?(.*)$/s;

export async function refuseOwnInput(query: Relation, folder: string, link: Link): Promise<void> {
  for (const relation of new Set([query, ...readsIn(query)])) {
    const files = await link.inputFiles(relation);
    if (!files.some((file) => isInside(decodeURIComponent(file), folder))) continue;
    throw new TsqlError('UNSUPPORTED_OVERWRITE.PATH', {
      message: `The query reads files in '${folder}', which Spark would delete before reading them.`,
      hint: 'Write to another folder.',
    });
  }
}

/** Asked one by one, these also reveal the files of subqueries. */
function readsIn(relation: Relation): Relation[] {
  if ('named' in relation) return readsIn(relation.named.input);
  if ('withViews' in relation) return relation.withViews.views.flatMap(readsIn);
  return 'read' in relation ? [relation] : [];
}

/** Schemes are not compared, since a store may have several. A URL without a host may mean any. */
function isInside(file: string, folder: string): boolean {
  const [[, fileHost, filePath], [, host, path]] = [URL_PARTS.exec(file)!, URL_PARTS.exec(folder)!];
  if (host && fileHost && host.toLowerCase() !== fileHost.toLowerCase()) return false;
  return posix.join(filePath, '/').startsWith(posix.join('/', path, '/'));
}
