import type { RecordBatch } from 'apache-arrow';
import {
  type Batch,
  batchBytes,
  batchOf,
  type Column,
  concatBatches,
  PIECE_BYTES,
  PIECE_ROWS,
  type SourceBatch,
  sliceBatch,
  typeName,
} from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { castColumn } from '../cast.js';
import { bytesText, type ColumnType, dataTypeOf } from '../objects/column-type.js';
import { inColumn } from './fault.js';
import { textColumn } from './foreign.js';
import { fromArrowData, typeOfArrow, unsupportedArrowType } from './from-arrow.js';
import { type InputRows, type Items, isRecordBatch, renameColumns, type TableInputOptions } from './input.js';
import { checkSameOrigins, originsOf } from './origin.js';

export function openRecordBatches(first: RecordBatch, items: Items, options: TableInputOptions): InputRows {
  const renamed = renameColumns(batchNames(first), options);
  const fields = first.schema.fields.map((field, i) => {
    const type = typeOfArrow(field.type);
    if (!type) throw unsupportedArrowType(field.type, field.name);
    return { name: renamed[i], type: dataTypeOf(options.types?.get(renamed[i]) ?? type) };
  });

  const origins = originsOf(first.data);

  function* convertBatch(
    { numRows, data }: RecordBatch,
    names: readonly string[],
    row = 0,
  ): Generator<Batch> {
    for (let start = 0; start < numRows; start += PIECE_ROWS) {
      const length = Math.min(PIECE_ROWS, numRows - start);
      const read = (name: string) => {
        const column = fromArrowData(data.children[renamed.indexOf(name)].slice(start, length));
        const stated = options.types?.get(name);
        return stated ? columnAs(column, stated) : column;
      };
      const columns = names.map((name) => [name, inColumn(name, row + start, () => read(name))] as const);
      yield* cutByBytes(batchOf(length, columns));
    }
  }

  async function* convert(names: readonly string[]): AsyncGenerator<Batch> {
    const rest = items.rest();
    let row = 0;
    for (let step = items.first; !step.done; step = await rest.next()) {
      const batch = checkBatch(step.value, first, row);
      checkSameOrigins(origins, batch.data);
      yield* convertBatch(batch, names, row);
      row += batch.numRows;
    }
  }
  return {
    fields,
    origins,
    pieces: (names) => joinSmall(convert(names)),
    firstRows: (names) => convertBatch(first, names),
  };
}

/** A typed column as `type`. Its cast to text is JSON already. */
function columnAs(column: Column, type: ColumnType): Column {
  if (type !== 'hex' && type !== 'base64') return castColumn(column, dataTypeOf(type));
  if (!('bytes' in column)) throw new GraphArError('SCHEMA_MISMATCH', `${type} is for a column of bytes`);
  const { bytes, offsets } = column;
  return textColumn(column, (row) => bytesText(bytes.subarray(offsets[row], offsets[row + 1]), type));
}

function batchNames(batch: RecordBatch): string[] {
  return batch.schema.fields.map(({ name }) => name);
}

function checkBatch(item: unknown, first: RecordBatch, row: number): RecordBatch {
  if (!isRecordBatch(item)) {
    throw new GraphArError('INVALID_VALUE', 'expected a record batch, as the input began with one', { row });
  }
  const sameField = ({ name, type }: RecordBatch['schema']['fields'][number], i: number) =>
    name === item.schema.fields[i].name && typeOfArrow(type) === typeOfArrow(item.schema.fields[i].type);
  const { fields } = first.schema;
  if (fields.length === item.schema.fields.length && fields.every(sameField)) return item;
  const describe = (batch: RecordBatch) =>
    batch.schema.fields.map(({ name, type }) => `${quote(name)} ${type}`).join(', ');
  const reason = `a record batch has the columns ${describe(item)}, but the first had ${describe(first)}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { row });
}

function* cutByBytes(batch: Batch): Generator<Batch> {
  const size = Math.ceil(batch.length / Math.max(1, Math.round(batchBytes(batch) / PIECE_BYTES)));
  for (let start = 0; start < batch.length; start += size) {
    yield sliceBatch(batch, start, Math.min(batch.length, start + size));
  }
}

async function* joinSmall(batches: AsyncIterable<Batch>): AsyncGenerator<SourceBatch> {
  let waiting: Batch[] = [];
  let [firstRow, rows, bytes] = [0, 0, 0];
  const flush = (): SourceBatch => {
    const piece = { ...(waiting.length === 1 ? waiting[0] : concatBatches(waiting)), rows: firstRow };
    [waiting, firstRow, rows, bytes] = [[], firstRow + rows, 0, 0];
    return piece;
  };
  for await (const batch of batches) {
    // One Arrow type may convert to two of ours: a timestamp is text only where it is too fine.
    if (rows > 0 && (rows + batch.length > PIECE_ROWS || batchTypes(batch) !== batchTypes(waiting[0])))
      yield flush();
    waiting.push(batch);
    rows += batch.length;
    bytes += batchBytes(batch);
    if (rows >= PIECE_ROWS / 2 || bytes >= PIECE_BYTES / 2) yield flush();
  }
  if (rows > 0) yield flush();
}

function batchTypes(batch: Batch): string {
  return [...batch.columns.values()].map(typeName).join();
}
