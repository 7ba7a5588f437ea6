import type { BytesColumn, Column, ListColumn } from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { KeyIndex } from '../../index/index.js';
import { LABEL, labelColumn } from '../../info/index.js';
import { textAt } from '../../text/index.js';
import { unknownLabel } from '../write-rules.js';
import type { RowChecker } from './row-checker.js';

/** A boolean column for each label. It is the source's own, or else comes from `:LABEL`, or else is all false. */
export function labelFlags(checker: RowChecker, labels: readonly string[]): [string, Column][] {
  const { columns, length } = checker.source;
  const flags = new Map(labels.map((label) => [label, new Uint8Array(length)]));
  const column = labels.length > 0 && columns.get(LABEL);
  if (column) {
    const { offsets, codes, sets } = parseLabels(column);
    for (let row = 0; row < length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        for (const label of sets[codes[at]] ?? []) {
          const values = flags.get(label);
          if (values) values[row] = 1;
          else checker.reject(row, 'INVALID_VALUE', unknownLabel(label), LABEL);
        }
      }
    }
  }
  return [...flags].map(([label, values]) => [
    labelColumn(label),
    columns.get(labelColumn(label)) ?? { kind: 'bool', length, values },
  ]);
}

/** The labels in a `:LABEL` column, in order of first appearance. */
export function distinctLabels(column: Column): string[] {
  return [...new Set(parseLabels(column).sets.flat())];
}

/** A cell is a list of labels, or text with `;` between them. Each distinct text is decoded once. */
function parseLabels(column: Column): { offsets: Int32Array; codes: Int32Array; sets: string[][] } {
  const isList = column.kind === 'list';
  const cast = castColumn(column, isList ? 'list<string>' : 'string') as ListColumn | BytesColumn;
  const index = new KeyIndex('string');
  const codes = index.add(cast.kind === 'list' ? cast.items : cast);
  const texts = index.keys();
  const sets = Array.from({ length: texts.length }, (_, code) => {
    const text = textAt(texts, code) ?? '';
    return (isList ? [text] : text.split(';')).filter((label) => label !== '');
  });
  const offsets = isList ? cast.offsets : Int32Array.from({ length: column.length + 1 }, (_, row) => row);
  return { offsets, codes, sets };
}
