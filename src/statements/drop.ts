import { TsqlError } from '../../planner/errors.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { formatName } from '../catalog/catalog.js';
import type { Session } from '../session.js';
import { uncache } from './cache.js';
import { lookUp } from './look-up.js';

/** Forgets a table or view. Files at a location stay. */
export function drop({ object, name, ifExists }: syntax.Drop, session: Session): void {
  const { catalog } = session;
  if (ifExists && !catalog.find(name)) return;
  const { namespace, entry, name: own } = lookUp(name, catalog);
  const actual = entry.kind === 'view' ? 'view' : 'table';
  if (actual !== object && !namespace.isTemporary) {
    throw new TsqlError('WRONG_COMMAND_FOR_OBJECT_TYPE', {
      message: `${formatName(name)} is a ${actual}, not a ${object}.`,
      hint: `Write DROP ${actual.toUpperCase()}.`,
    });
  }
  uncache(entry, session);
  namespace.delete(own);
  if (entry.kind === 'memory') entry.rows.expectCollection();
}
