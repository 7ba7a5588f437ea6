import type { DataType, Field } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import {
  ByteSink,
  COMMA,
  decodeText,
  encodeText,
  JsonCursor,
  type JsonKind,
  OPEN_BRACE,
  OPEN_BRACKET,
} from '../../text/index.js';
import { BINARY, EDGE_FIELDS, isSparse, NODE_FIELDS, TIME_FIELDS, valuesType } from './names.js';

/** Some bytes of `text`: a string's content, or else JSON. They last until the next value is read. */
export interface JsonSpan {
  readonly text: Uint8Array;
  readonly start: number;
  readonly end: number;
}

/** Takes the properties of a node, or of one edge after another. Null values are left out. */
export interface RowReceiver {
  take(name: string, type: DataType, value: JsonSpan): void;
  endRow(): void;
  /** Hears of a key that DeepGNN does not read. */
  ignore?(key: string): void;
}

/** A walk passes over the node or the edges if no receiver is given for them. */
export interface Receivers {
  readonly nodes?: RowReceiver;
  readonly edges?: RowReceiver;
}

const typesOf = (fields: readonly Field[]) =>
  new Map([...fields, ...TIME_FIELDS].map(({ name, type }) => [name, type]));
const [NODE_TYPES, EDGE_TYPES] = [typesOf(NODE_FIELDS), typesOf(EDGE_FIELDS)];

/** Reads the line under the cursor. */
export function walkJson(cursor: JsonCursor, { nodes, edges }: Receivers): void {
  for (let isFirst = true; cursor.nextKey(isFirst); isFirst = false) {
    const key = spanText(cursor);
    if (key !== 'edge' && nodes) walkMember(cursor, key, NODE_TYPES, nodes);
    else if (key !== 'edge' || !edges) cursor.value();
    else if (opens(cursor, OPEN_BRACKET, key)) walkEdges(cursor, edges);
  }
  cursor.expectEnd();
  nodes?.endRow();
}

export function spanText({ text, start, end }: JsonSpan): string {
  return decodeText(text, start, end);
}

export function badValue(reason: string, column: string, value?: JsonSpan): GraphArError {
  return new GraphArError('INVALID_VALUE', reason, { column, value: value && spanText(value) });
}

function walkEdges(cursor: JsonCursor, edges: RowReceiver): void {
  for (let isFirstEdge = true; cursor.nextItem(isFirstEdge); isFirstEdge = false) {
    for (let isFirst = true; cursor.nextKey(isFirst); isFirst = false)
      walkMember(cursor, spanText(cursor), EDGE_TYPES, edges);
    edges.endRow();
  }
}

function walkMember(cursor: JsonCursor, key: string, types: Map<string, DataType>, rows: RowReceiver): void {
  const type = types.get(key);
  if (type) {
    if (cursor.value() !== 'null') rows.take(key, type, cursor);
    return;
  }
  const values = valuesType(key);
  if (!values) {
    if (cursor.value() !== 'null') rows.ignore?.(key);
    return;
  }
  if (!opens(cursor, OPEN_BRACE, key)) return;
  for (let isFirst = true; cursor.nextKey(isFirst); isFirst = false) {
    const id = spanText(cursor);
    if (!/^\d{1,9}$/.test(id)) throw badValue("a feature's id is a whole number from 0", key, cursor);
    const name = `${key}_${Number(id)}`;
    if (isSparse(key)) walkSparse(cursor, name, values, rows);
    else if (!reads(cursor, key === BINARY ? 'string' : 'array', name)) continue;
    else if (key !== BINARY && firstItem(cursor) === OPEN_BRACE)
      rows.take(`${name}_history`, 'string', cursor);
    else rows.take(name, values, cursor);
  }
}

function walkSparse(cursor: JsonCursor, name: string, type: DataType, rows: RowReceiver): void {
  if (!opens(cursor, OPEN_BRACE, name)) return;
  let found = 0;
  for (let isFirst = true; cursor.nextKey(isFirst); isFirst = false) {
    const key = spanText(cursor);
    if (key !== 'values' && key !== 'coordinates')
      throw badValue('a sparse feature has only "coordinates" and "values"', name, cursor);
    if (!reads(cursor, 'array', name)) continue;
    found++;
    if (key === 'values') rows.take(`${name}_values`, type, cursor);
    else if (firstItem(cursor) === OPEN_BRACKET) takePoints(cursor, name, rows);
    else rows.take(`${name}_coordinates`, 'list<int64>', cursor);
  }
  if (found < 2) throw badValue('a sparse feature needs "coordinates" and "values"', name);
}

/** GraphAr has no list of lists, so the points go end to end, with their length beside them. */
function takePoints(points: JsonSpan, name: string, rows: RowReceiver): void {
  const [cursor, flat] = [new JsonCursor().reset(points.text, points.start, points.end), new ByteSink()];
  let dimensions: number | undefined;
  flat.byte(OPEN_BRACKET);
  while (cursor.nextItem(dimensions === undefined)) {
    let count = 0;
    for (; cursor.nextItem(count === 0); count++) {
      if (cursor.value() !== 'number') throw badValue('a coordinate must be a number', name, cursor);
      if (flat.length > 1) flat.byte(COMMA);
      flat.range(cursor.text, cursor.start, cursor.end);
    }
    dimensions ??= count;
    if (count !== dimensions || count === 0)
      throw badValue('the points must have one length, above 0', name, points);
  }
  flat.text(']');
  const digits = encodeText(String(dimensions));
  rows.take(`${name}_coordinates`, 'list<int64>', { text: flat.bytes, start: 0, end: flat.length });
  rows.take(`${name}_dimensions`, 'int32', { text: digits, start: 0, end: digits.length });
}

/** True before such a bracket; false after a null. */
function opens(cursor: JsonCursor, bracket: number, name: string): boolean {
  return cursor.peek() === bracket || reads(cursor, bracket === OPEN_BRACE ? 'object' : 'array', name);
}

/** Reads a value of this kind; false if it is null. */
function reads(cursor: JsonCursor, kind: JsonKind, name: string): boolean {
  const found = cursor.value();
  if (found !== kind && found !== 'null') throw badValue(`expected a JSON ${kind}`, name, cursor);
  return found === kind;
}

const probe = new JsonCursor();

/** The first byte inside an array. */
function firstItem({ text, start, end }: JsonSpan): number {
  return probe.reset(text, start + 1, end).peek();
}
