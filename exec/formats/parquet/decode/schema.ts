/**
 * Turns a footer's schema into a tree of columns. A leaf's definition level counts the optional and repeated
 * elements above it that are present, and its repetition level says which list a value continues:
 *
 *     optional group tags (LIST) {      list    defined 1, depth 0
 *       repeated group list {
 *         optional binary element       leaf    exists 2, defined 3, depth 1
 */
import { limitExceeded } from '../../../../planner/errors.js';
import { arrayType, mapType, structType, type DataType, type Field } from '../../../../planner/types.js';
import { Converted, Logical, MAX_COLUMNS, MAX_DEPTH, Physical, Repetition } from '../spec.js';
import { badFooter, type SchemaElement } from './footer.js';
import { leafTypeOf, type LeafType } from './leaf-type.js';

export interface Levels {
  /** The definition level from which the column has a row at all: below it, a list around it is empty or NULL. */
  readonly exists: number;
  /** The definition level from which that row is not NULL. */
  readonly defined: number;
  /** The number of lists around the column. */
  readonly depth: number;
}

export interface LeafColumn extends Levels, LeafType {
  readonly kind: 'leaf';
  readonly path: string;
  /** Its position among the chunks of a row group. */
  readonly leaf: number;
  readonly physical: number;
  /** The bytes of a stored value once it is decoded. A boolean is a byte and a byte array is a view. */
  readonly width: number;
  /** See calendar.ts. */
  readonly isJulian?: boolean;
}

/** A list has one child, and a map is a list of structs. */
export interface NestedColumn extends Levels {
  readonly kind: 'list' | 'struct';
  readonly type: DataType;
  readonly children: readonly Column[];
}

export type Column = LeafColumn | NestedColumn;

export interface NamedColumn {
  readonly name: string;
  readonly column: Column;
}

interface Node extends SchemaElement {
  readonly path: string;
  readonly leaf: number;
  readonly children: readonly Node[];
}

/** By physical type. */
const WIDTHS = [1, 4, 8, 12, 4, 8, 16];

export function columnsOf(schema: readonly SchemaElement[]): NamedColumn[] {
  return fieldsOf(treeOf(schema), { exists: 0, defined: 0, depth: 0 });
}

export function leavesOf(column: Column): LeafColumn[] {
  return column.kind === 'leaf' ? [column] : column.children.flatMap(leavesOf);
}

export function asField({ name, column }: NamedColumn): Field {
  return { name, type: column.type };
}

function treeOf(schema: readonly SchemaElement[]): Node {
  let [next, leaves] = [0, 0];
  function readNode(parentPath: string, depth: number): Node {
    if (next >= schema.length) throw badFooter('its schema is incomplete');
    if (depth > MAX_DEPTH) throw limitExceeded({ message: `The schema is more than ${MAX_DEPTH} levels deep.` });
    if (leaves >= MAX_COLUMNS) throw limitExceeded({ message: `The file has more than ${MAX_COLUMNS} columns.` });
    const element = schema[next++];
    const path = depth > 1 ? `${parentPath}.${element.name}` : element.name;
    const children: Node[] = [];
    while (children.length < (element.childCount ?? 0)) children.push(readNode(path, depth + 1));
    return { ...element, path, children, leaf: children.length === 0 && depth > 0 ? leaves++ : -1 };
  }
  return readNode('', 0);
}

function fieldsOf(group: Node, levels: Levels): NamedColumn[] {
  return group.children.map((child) => ({ name: child.name, column: columnOf(child, levels) }));
}

const insideList = ({ defined, depth }: Levels): Levels => ({
  exists: defined + 1,
  defined: defined + 1,
  depth: depth + 1,
});

function columnOf(node: Node, parent: Levels): Column {
  if (node.repetition === Repetition.repeated) return listOf(contentOf(node, insideList(parent)), parent);
  return contentOf(node, node.repetition === Repetition.optional ? { ...parent, defined: parent.defined + 1 } : parent);
}

function listOf(element: Column, levels: Levels): Column {
  return { kind: 'list', type: arrayType(element.type), children: [element], ...levels };
}

/** The column of a node, once its repetition has been taken into `levels`. */
function contentOf(node: Node, levels: Levels): Column {
  if (node.children.length === 0) return leafOf(node, levels);
  const [repeated] = node.children;
  if (node.children.length === 1 && repeated.repetition === Repetition.repeated) {
    if (isMap(node) && repeated.children.length === 2) return mapOf(repeated, levels);
    // A map that has keys and no values is a list of its keys.
    if (isList(node) || isMap(node)) return listOf(elementOf(node, insideList(levels)), levels);
  }
  return structOf(node, levels);
}

function isList({ logical, converted }: Node): boolean {
  return logical?.id === Logical.list || converted === Converted.list;
}

function isMap({ logical, converted }: Node): boolean {
  return logical?.id === Logical.map || converted === Converted.map || converted === Converted.mapKeyValue;
}

/** The repeated node wraps the element in the standard layout. In the older layouts it is the element. */
function elementOf(list: Node, levels: Levels): Column {
  const [repeated] = list.children;
  const isWrapper =
    repeated.children.length === 1 &&
    repeated.children[0].repetition !== Repetition.repeated &&
    repeated.name !== 'array' &&
    repeated.name !== `${list.name}_tuple`;
  return isWrapper ? columnOf(repeated.children[0], levels) : contentOf(repeated, levels);
}

function structOf(node: Node, levels: Levels): NestedColumn {
  const fields = fieldsOf(node, levels);
  const children = fields.map(({ column }) => column);
  return { kind: 'struct', type: structType(fields.map(asField)), children, ...levels };
}

function mapOf(entry: Node, levels: Levels): Column {
  const [key, value] = entry.children;
  const children = [
    { ...key, name: 'key' },
    { ...value, name: 'value' },
  ];
  const entries = structOf({ ...entry, children }, insideList(levels));
  const type = mapType(entries.children[0].type, entries.children[1].type);
  return { kind: 'list', type, children: [entries], ...levels };
}

function leafOf(node: Node, levels: Levels): LeafColumn {
  const { path, leaf, physical = -1, fixedLength } = node;
  const width = physical === Physical.fixed ? fixedLength : WIDTHS[physical];
  if (!width) throw badFooter('a column has no valid type');
  return { kind: 'leaf', path, leaf, physical, width, ...leafTypeOf(node), ...levels };
}
