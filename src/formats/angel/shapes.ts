// Angel's tables have no header, so the first line tells which form a table has.

import type { Field } from '../../column/index.js';
import { COLON } from '../../text/index.js';
import { forEachLine, type LineFiles } from '../shared/learning/line-files.js';
import { badText, type Shape, splitLine } from './parse-block.js';

export const ID: Field = { name: 'id', type: 'int64' };
export const TYPE: Field = { name: 'type', type: 'int32' };
export const LABEL: Field = { name: 'label', type: 'float' };
export const DENSE: Field = { name: 'features', type: 'list<float>' };
export const SPARSE: readonly Field[] = [
  { name: 'feature_indices', type: 'list<int32>' },
  { name: 'feature_values', type: 'list<float>' },
];
const ENDS: readonly Field[] = [
  { name: 'src', type: 'int64' },
  { name: 'dst', type: 'int64' },
];

/** Gives the shape of a line of `width` fields, or text that says what is wrong with it, or nothing if the line does not tell. */
type Judge = (width: number, line: Uint8Array) => Shape | string | undefined;

export async function edgeShape(input: LineFiles): Promise<Shape> {
  const judge: Judge = (width) =>
    width === 2 || width === 3
      ? { width, fields: [...ENDS, TYPE].slice(0, width) }
      : 'an edge is "src dst" or "src dst type"';
  return (await firstShape(input, judge)) ?? { fields: ENDS };
}

/** A line with only a node does not show the form. If all lines are so, the table is sparse, since a dense one has no such line. */
export async function featureShape(input: LineFiles): Promise<Shape> {
  const sparse = { fields: [ID, ...SPARSE] };
  const judge: Judge = (width, line) => {
    if (width > 1) return line.includes(COLON) ? sparse : { width, fields: [ID, DENSE] };
  };
  return (await firstShape(input, judge)) ?? sparse;
}

export async function labelShape(input: LineFiles): Promise<Shape> {
  const judge: Judge = (width) =>
    width > 1
      ? { width, fields: [ID, width === 2 ? LABEL : { ...LABEL, type: 'list<float>' }] }
      : 'a line of labels is "node label"';
  return (await firstShape(input, judge)) ?? { fields: [ID, LABEL] };
}

async function firstShape(input: LineFiles, judge: Judge): Promise<Shape | undefined> {
  let shape: Shape | undefined;
  for await (const block of input.blocks()) {
    const { bytes } = block;
    forEachLine(block, (start, end) => {
      if (shape) return;
      const verdict = judge(splitLine(bytes, start, end, []), bytes.subarray(start, end));
      if (typeof verdict === 'string') throw badText(verdict, bytes, start, end);
      shape = verdict;
    });
    if (shape) break;
  }
  return shape;
}
