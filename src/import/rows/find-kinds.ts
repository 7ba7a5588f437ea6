import type { Piece } from '../../column/index.js';
import type { SourceColumn } from '../../formats/index.js';
import { type Context, defineTask, force } from '../../runtime/index.js';
import { checkKindCount, type FoundKind, type KindQuery } from '../engine.js';
import { sourceName } from '../sources/names.js';
import { classifyRows, kindKey, type LoadedClassifier } from './classify.js';
import { readColumns } from './read-columns.js';
import { withKeys } from './router.js';
import { scanPieces } from './scan-pieces.js';

/** Reads a whole source to find its kinds of row, in order of first appearance. */
export async function findKinds(context: Context, query: KindQuery): Promise<FoundKind[]> {
  const { source } = query;
  // These are read as text, so that a value that does not fit its type still counts as a value.
  const optional = query.optional.map(
    (at) => ({ at, name: `#${at}`, type: 'string', stated: true }) as const,
  );
  const input = { classifier: await withKeys(context, query.classifier), optional };
  const table = readColumns(source, [...query.columns, ...optional]);
  const all = new Map<string, FoundKind>();
  for await (const { found } of scanPieces(context, sourceName(source), table, kindsOfPiece, input)) {
    for (const { kind, filled } of found) {
      const merged = all.get(kindKey(kind)) ?? { kind, filled: new Set() };
      all.set(kindKey(kind), merged);
      for (const at of filled) merged.filled.add(at);
    }
    checkKindCount(all.size, source);
  }
  return [...all.values()];
}

const kindsOfPiece = defineTask(
  'kindsOfPiece',
  async (input: { piece: Piece; classifier: LoadedClassifier; optional: readonly SourceColumn[] }) => {
    const batch = await force(input.piece);
    const { kinds, codes } = classifyRows(batch, input.classifier);
    const found = kinds.map((kind) => ({ kind, filled: [] as number[] }));
    for (const { at, name } of input.optional) {
      const valid = batch.columns.get(name)?.valid;
      const seen = new Uint8Array(kinds.length);
      for (let row = 0; row < codes.length; row++)
        if (codes[row] >= 0 && valid?.[row] !== 0) seen[codes[row]] = 1;
      for (const [code, { filled }] of found.entries()) if (seen[code]) filled.push(at);
    }
    return { length: batch.length, found };
  },
);
