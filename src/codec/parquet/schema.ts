import { quote } from '../../errors.js';
import { decodeText, isUtf8 } from '../../text/index.js';
import type { FileColumn, Statistics } from '../codec.js';
import { corrupt } from './footer.js';
import { annotationOf, describeLeaf, type LeafType, leafType } from './leaf-type.js';
import { type ColumnChunk, type FileMetadata, PHYSICAL, REPETITION, type SchemaElement } from './metadata.js';
import { type SparkCalendar, sparkCalendarOf } from './spark-calendar.js';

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

export function readParquetColumns(file: FileMetadata): {
  columns: ParquetColumn[];
  leafCount: number;
} {
  const { schema } = file;
  const calendar = sparkCalendarOf(file);
  let [next, leafCount] = [0, 0];
  const readNode = (depth: number): Node => {
    const element = schema[next++];
    if (!element || depth > MAX_DEPTH) throw corrupt('its schema is cut short or nested over 100 deep');
    const node: Node = { element, children: [], index: leafCount };
    if (depth > 0 && !element.childCount && element.type !== undefined) leafCount++;
    while (node.children.length < (element.childCount ?? 0)) node.children.push(readNode(depth + 1));
    return node;
  };
  const columns = readNode(0).children.map((node) => columnOf(node, calendar));
  if (next !== schema.length) throw corrupt('its schema has fields outside the root');
  return { columns, leafCount };
}

function columnOf(node: Node, calendar: SparkCalendar): ParquetColumn {
  const column = { name: node.element.name, fileType: describeNode(node) };
  const item = itemOf(node);
  const { element, children, index } = item ?? node;
  const values = children.length === 0 && !isRepeated(item ?? node) ? leafType(element, calendar) : undefined;
  if (!values) return column;
  if (!item) return { ...column, type: values.type, leaf: { ...values, index, element } };
  const repetition =
    node.element.repetition === REPETITION.OPTIONAL ? REPETITION.OPTIONAL : REPETITION.REQUIRED;
  return {
    ...column,
    type: `list<${values.type}>`,
    leaf: { ...values, index, element, list: { repetition } },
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

/** What a column chunk records of its values, without whatever the format says not to trust. */
export function statisticsOf(file: FileMetadata, chunk: ColumnChunk, leaf: Leaf): Statistics | undefined {
  const stored = chunk.metadata.statistics;
  if (!stored || leaf.list) return undefined;
  const hasNull = stored.nullCount === undefined || stored.nullCount < 0 ? undefined : stored.nullCount > 0;
  // Parquet's old bounds compare bytes as signed, which is wrong for text. Its new ones need a declared order.
  const ordered = file.columnOrders?.[leaf.index]?.typeOrder && (stored.min || stored.max);
  const [low, high] = ordered
    ? [stored.min, stored.max]
    : leaf.utf8
      ? []
      : [stored.signedMin, stored.signedMax];
  const [min, max] = [bound(low, leaf, -1), bound(high, leaf, 1)];
  // One NaN spoils both bounds: the comparisons that came after it meant nothing.
  return Number.isNaN(min) || Number.isNaN(max) ? { hasNull } : { min, max, hasNull };
}

/** `outward` is the direction in which the bound may be loosened. */
function bound(bytes: Uint8Array | undefined, leaf: Leaf, outward: -1 | 1): Statistics['min'] {
  const { element, scale, type } = leaf;
  if (!bytes || !scale) return undefined;
  if (leaf.utf8) return isUtf8(bytes, 0, bytes.length) ? decodeText(bytes, 0, bytes.length) : undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const is = (physical: number, width: number) => element.type === physical && bytes.length === width;
  if (is(PHYSICAL.BOOLEAN, 1)) return bytes[0] & 1;
  if (is(PHYSICAL.FLOAT, 4)) return view.getFloat32(0, true) || zeroOrNaN(view.getFloat32(0, true), outward);
  if (is(PHYSICAL.DOUBLE, 8)) return view.getFloat64(0, true) || zeroOrNaN(view.getFloat64(0, true), outward);
  if (!is(PHYSICAL.INT32, 4) && !is(PHYSICAL.INT64, 8)) return undefined;
  const ticks = bytes.length === 4 ? BigInt(view.getInt32(0, true)) : view.getBigInt64(0, true);
  const rest = Number(ticks % BigInt(scale));
  const value = ticks / BigInt(scale) + BigInt(Math.sign(rest) === outward ? outward : 0);
  return type === 'int64' || type === 'timestamp' ? value : Number(value);
}

/** A bound of zero stands for both zeros. */
function zeroOrNaN(value: number, outward: number): number {
  return Math.abs(value) * outward;
}
