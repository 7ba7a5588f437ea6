// DeepGNN's two delimited formats, EdgeList and TSV. A line gives the same properties as a line of its JSON.
import type { DataType, Field } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { ByteSink } from '../../text/index.js';
import { BINARY, EDGE_FIELDS, NODE_FIELDS, valuesType } from './names.js';
import type { Receivers, RowReceiver } from './walk-json.js';

/** The values that these walks give have this between the items of a list. */
export const LIST_SEPARATOR = ',';

/** NumPy's other names for the types that DeepGNN's JSON has. */
const DTYPES = new Map([
  ['bool', 'uint8'],
  ['float', 'float64'],
  ['int', 'int64'],
]);
const TSV_TYPES = new Map([
  ['f', 'float'],
  ['d', 'double'],
  ['i', 'int'],
  ['u', 'uint'],
]);

/** `NODE,-1,TYPE,WEIGHT` or `SRC,TYPE,DST,WEIGHT`, and then the features, each as `DTYPE,LENGTH,VALUES...`. */
export function walkEdgeList(line: string, { nodes, edges }: Receivers): void {
  const cells = line.split(',');
  if (cells.length < 4)
    throw malformed('a line starts with "node,-1,type,weight" or "src,type,dst,weight"', line);
  const [id, second, third, weight] = cells;
  const isNode = second.trim() === '-1';
  const rows = isNode ? nodes : edges;
  if (!rows) return;
  if (isNode) takeFields(rows, NODE_FIELDS, [id, third, weight]);
  else takeFields(rows, EDGE_FIELDS, [id, third, second, weight]);

  let at = 4;
  const next = (count: number) => {
    at += count;
    if (at > cells.length) throw malformed('the line ends inside a feature', line);
    return cells.slice(at - count, at);
  };
  for (let feature = 0; cells[at]?.trim(); feature++) {
    const dtype = next(1)[0].trim();
    const key = `${DTYPES.get(dtype) ?? dtype}_feature`;
    if (!valuesType(key) || dtype.startsWith('sparse'))
      throw malformed(
        'not a type such as float32; an EdgeList that has times, or leaves out its defaults, is not read',
        dtype,
      );
    const [length] = next(1);
    const [, count, dimensions] = (/^\s*(\d+)(?:\/(\d+))?\s*$/.exec(length) ?? []).map(Number);
    if (count === undefined) throw malformed("not a feature's length, such as 3 or 3/2", length);
    if (count === 0) continue;
    if (key === BINARY) {
      if (length.trim() !== '1') throw malformed('a binary feature has the length 1', length);
      let [text, [cell]] = ['', next(1)];
      // An odd number of backslashes makes the comma after them a part of the text.
      for (; backslashesAtEnd(cell) % 2 === 1; [cell] = next(1)) text += `${cell.slice(0, -1)},`;
      take(rows, `${key}_${feature}`, 'string', text + cell);
    } else if (Number.isNaN(dimensions)) {
      takeList(rows, `${key}_${feature}`, key, next(count));
    } else {
      const name = `sparse_${key}_${feature}`;
      takeList(rows, `${name}_coordinates`, 'int64_feature', next(count * (dimensions || 1)));
      takeList(rows, `${name}_values`, key, next(count));
      if (dimensions > 0) take(rows, `${name}_dimensions`, 'int32', String(dimensions));
    }
  }
  if (cells.slice(at).join('').trim() !== '') throw malformed('a feature has no type', line);
  rows.endRow();
}

/** The node, its type, weight, features and neighbours. All but the first may be empty, as may a neighbour's. */
export function walkTsv(line: string, { nodes, edges }: Receivers): void {
  const [id, type, weight, features = '', neighbors = '', ...rest] = tsvCells(line);
  if (rest.length > 0) throw malformed('a line has at most 5 columns', line);
  if (nodes) {
    takeFields(nodes, NODE_FIELDS, [id, type?.trim() || '0', weight?.trim() || '0']);
    takeTsvFeatures(nodes, features);
  }
  if (!edges || neighbors.trim() === '') return;
  for (const neighbor of neighbors.split('|')) {
    const [dst, type, weight, features = '', ...rest] = neighbor.split(',');
    if (rest.length > 0) throw malformed('a neighbour is "dst,type,weight,features"', neighbor);
    takeFields(edges, EDGE_FIELDS, [id, dst, type?.trim() || '0', weight?.trim() || '0']);
    takeTsvFeatures(edges, features);
  }
}

/** A cell may be in quotes, as in CSV. */
function tsvCells(line: string): string[] {
  if (!line.includes('"')) return line.split('\t');
  return Array.from(`\t${line}`.matchAll(/\t(?:"([^"]*(?:""[^"]*)*)")?([^\t]*)/g), ([, quoted = '', bare]) =>
    quoted.replaceAll('""', '"').concat(bare),
  );
}

/** Features such as `f:0.1 0.2;b:text;i32:1 2`, which end the row. A feature's id is its place. */
function takeTsvFeatures(rows: RowReceiver, features: string): void {
  for (const [id, feature] of features.split(';').entries()) {
    if (feature.trim() === '') continue;
    const [lead = '', letter = '', bits = ''] = /^\s*([a-z])(\d*):/.exec(feature) ?? [];
    const dtype = `${TSV_TYPES.get(letter)}${bits}`.replace(/^u?int$/, '$&64');
    const [key, values] = [letter === 'b' ? BINARY : `${dtype}_feature`, feature.slice(lead.length)];
    if (!valuesType(key)) throw malformed('not a feature such as "f:0.1 0.2"', feature);
    if (key === BINARY && values !== '') take(rows, `${key}_${id}`, 'string', values);
    else if (values.trim() !== '') takeList(rows, `${key}_${id}`, key, values.trim().split(/ +/));
  }
  rows.endRow();
}

function takeFields(rows: RowReceiver, fields: readonly Field[], cells: readonly string[]): void {
  for (const [at, { name, type }] of fields.entries()) {
    const cell = cells[at].trim();
    if (cell !== '') take(rows, name, type, cell);
  }
}

function takeList(rows: RowReceiver, name: string, key: string, cells: readonly string[]): void {
  const items = cells.map((cell) => cell.trim());
  if (items.some((item) => item === '' || item.includes(LIST_SEPARATOR)))
    throw malformed(`an item of ${name} is not a number`, cells.join(' '));
  take(rows, name, valuesType(key) as DataType, items.join(LIST_SEPARATOR));
}

const scratch = new ByteSink();

function take(rows: RowReceiver, name: string, type: DataType, value: string): void {
  scratch.length = 0;
  scratch.text(value);
  rows.take(name, type, { text: scratch.bytes, start: 0, end: scratch.length });
}

function backslashesAtEnd(text: string): number {
  let count = 0;
  while (text[text.length - 1 - count] === '\\') count++;
  return count;
}

function malformed(reason: string, value: string): GraphArError {
  return new GraphArError('INVALID_VALUE', reason, { value });
}
