import { quote } from '../../errors.js';
import type { FileColumn } from '../codec.js';
import { corrupt } from './footer.js';
import { annotationOf, describeLeaf, type LeafType, leafType } from './leaf-type.js';
import { REPETITION, type SchemaElement } from './metadata.js';

export interface ParquetColumn extends FileColumn {
  /** Absent when the column has no GraphAr type. */
  readonly leaf?: Leaf;
}

/** The one primitive column that holds a scalar or a list of scalars. */
export interface Leaf extends LeafType {
  /** Its int64s are about to be cast to int32, so they may as well be decoded as that. */
  readonly isWantedNarrow?: boolean;
  /** Its place among the column chunks of a row group. */
  readonly index: number;
  /** Never repeated: a list's repetition is in `list`. */
  readonly element: SchemaElement;
  readonly list?: { readonly repetition: number };
}

interface Node {
  readonly element: SchemaElement;
  readonly children: Node[];
  /** How many primitive columns come before it. */
  readonly index: number;
}

const MAX_DEPTH = 100;

export function readParquetColumns(schema: readonly SchemaElement[]): {
  columns: ParquetColumn[];
  leafCount: number;
} {
  let [next, leafCount] = [0, 0];
  const readNode = (depth: number): Node => {
    const element = schema[next++];
    if (!element || depth > MAX_DEPTH) throw corrupt('its schema is cut short or nested over 100 deep');
    const node: Node = { element, children: [], index: leafCount };
    if (depth > 0 && !element.childCount && element.type !== undefined) leafCount++;
    while (node.children.length < (element.childCount ?? 0)) node.children.push(readNode(depth + 1));
    return node;
  };
  const columns = readNode(0).children.map(columnOf);
  if (next !== schema.length) throw corrupt('its schema has fields outside the root');
  return { columns, leafCount };
}

function columnOf(node: Node): ParquetColumn {
  const column = { name: node.element.name, fileType: describeNode(node) };
  const item = itemOf(node);
  const { element, children, index } = item ?? node;
  const meaning = children.length === 0 && !isRepeated(item ?? node) ? leafType(element) : undefined;
  if (!meaning) return column;
  if (!item) return { ...column, type: meaning.type, leaf: { ...meaning, index, element } };
  const repetition =
    node.element.repetition === REPETITION.OPTIONAL ? REPETITION.OPTIONAL : REPETITION.REQUIRED;
  return {
    ...column,
    type: `list<${meaning.type}>`,
    leaf: { ...meaning, index, element, list: { repetition } },
  };
}

/** The item of a list in any of the format's layouts: three levels, two, or a bare repeated field. */
function itemOf(node: Node): Node | undefined {
  const single = (repeated: Node) => ({
    ...repeated,
    element: { ...repeated.element, repetition: REPETITION.REQUIRED },
  });
  if (isRepeated(node)) return single(node);
  const [middle] = node.children;
  if (annotationOf(node.element) !== 'LIST' || node.children.length !== 1 || !isRepeated(middle))
    return undefined;
  const isItem =
    middle.children.length !== 1 || ['array', `${node.element.name}_tuple`].includes(middle.element.name);
  return isItem ? single(middle) : middle.children[0];
}

function isRepeated({ element }: Node): boolean {
  return element.repetition === REPETITION.REPEATED;
}

function describeNode(node: Node): string {
  const item = itemOf(node);
  if (item) return `LIST<${describeNode(item)}>`;
  if (node.children.length === 0) return describeLeaf(node.element);
  return (
    annotationOf(node.element) ??
    `STRUCT<${node.children.map(({ element }) => quote(element.name)).join(', ')}>`
  );
}
