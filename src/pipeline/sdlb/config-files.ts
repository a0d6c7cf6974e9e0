/** Gathers the files of a configuration into one resolved tree. */
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { reading } from '../../../exec/file-errors.js';
import { localPath } from '../../../exec/formats/files/path-guard.js';
import { TsqlError } from '../../../planner/errors.js';
import { mergeInto } from '../hocon/merge.js';
import { EXTENSIONS, readConfigFile } from '../hocon/read.js';
import { resolveHocon } from '../hocon/resolve.js';
import { emptyObject, layersOf, type Node, type ObjectOf, type Position } from '../hocon/tree.js';
import { INVALID_PIPELINE, invalidAt } from '../origin.js';
import { Setting } from './attributes.js';

const SECTIONS = ['connections', 'dataObjects', 'actions'];

/** Each location is a file, or a folder that is searched to any depth. */
export function readConfiguration(locations: readonly string[]): Setting {
  const seen = new Set<string>();
  const files = locations.flatMap((location) => filesAt(localPath(location), seen));
  const strength = (file: string): number => EXTENSIONS.indexOf(extname(file));
  const roots = files.sort((a, b) => strength(a) - strength(b)).map(readConfigFile);
  for (const section of SECTIONS) refuseRepeatedIds(roots, section);
  const merged = emptyObject<Node>({ file: files[0], line: 1 });
  for (const root of roots) mergeInto(merged, root);
  return new Setting(resolveHocon(merged, process.env), '');
}

function filesAt(location: string, seen: Set<string>): string[] {
  const isFolder = reading(location, () => statSync(location)).isDirectory();
  if (!isFirstVisit(location, seen)) return [];
  const files = isFolder ? filesIn(location, seen) : [location];
  if (files.length > 0) return files;
  const message = 'The folder holds no .conf, .json or .properties file.';
  throw new TsqlError(INVALID_PIPELINE, { message, file: location });
}

function filesIn(folder: string, seen: Set<string>): string[] {
  const names = reading(folder, () => readdirSync(folder)).filter((name) => !name.startsWith('.'));
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    const isFolder = reading(path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory();
    if (isFolder) return isFirstVisit(path, seen) ? filesIn(path, seen) : [];
    return EXTENSIONS.includes(extname(name)) && !name.includes('log4j') && isFirstVisit(path, seen) ? [path] : [];
  });
}

/** Links may lead to one file twice, or round in a circle. */
function isFirstVisit(path: string, seen: Set<string>): boolean {
  const real = reading(path, () => realpathSync(path));
  return !seen.has(real) && Boolean(seen.add(real));
}

function refuseRepeatedIds(roots: readonly ObjectOf<Node>[], section: string): void {
  const earlier = new Map<string, Position>();
  for (const root of roots) {
    const node = root.fields.get(section);
    const entries = (node ? layersOf(node) : []).flatMap((layer) => (layer.kind === 'object' ? [...layer.fields] : []));
    for (const [id, { position }] of new Map(entries)) {
      const other = earlier.get(id);
      // Two files may include a third.
      if (other && other.file !== position.file) {
        const message = `The id is also defined in ${other.file}, line ${other.line}.`;
        throw invalidAt({ ...position, key: `${section}.${id}` }, message);
      }
      earlier.set(id, position);
    }
  }
}
