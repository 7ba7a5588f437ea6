import { GraphArError, quote } from '../../errors.js';

/** For each column of the first file, its position in a later file. Order and letter case may differ. */
export function matchColumns(header: readonly string[], names: readonly string[], file: string): number[] {
  const left: (string | undefined)[] = [...names];
  const take = (at: number) => {
    if (at >= 0) left[at] = undefined;
    return at;
  };
  const positions = header
    .map((name) => take(left.indexOf(name)))
    .map((at, i) => (at >= 0 ? at : take(left.findIndex((name) => isSameName(name, header[i])))));
  const missing = header[positions.indexOf(-1)];
  const column = missing ?? left.find((name) => name !== undefined);
  if (column === undefined) return positions;
  const reason =
    `${missing === undefined ? 'the first file lacks this column' : 'this file lacks a column of the first'}; ` +
    `the parts of a table must have the same columns, and this one has ${listNames(names)}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file, column });
}

export function isSameName(one: string | null | undefined, other: string): boolean {
  return one?.trim().toLowerCase() === other.trim().toLowerCase();
}

function listNames(names: readonly string[]): string {
  return names.slice(0, 20).map(quote).join(', ') + (names.length > 20 ? ' and more' : '');
}
