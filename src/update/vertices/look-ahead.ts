import { getColumn, type SourceBatch } from '../../column/index.js';
import type { KeyQuestion } from '../../index/index.js';
import { asKeys } from '../../index/index.js';
import type { Context, Spilled } from '../../runtime/index.js';
import { RowChecker } from '../../writer/index.js';
import type { KeyNumbers } from './key-numbers.js';
import type { VertexIds } from './vertex-ids.js';

/** A column of a change that holds values of the property `key`. */
export interface KeyColumn {
  readonly column: string;
  readonly key: string;
  readonly ids: VertexIds;
}

/**
 * The same batches, each yielded when its keys can be found. Once keys have spilled, that takes a look at all the
 * rest of the table. `mayAdd` says whether the columns' unknown keys may become vertices.
 */
export async function* withKeysAtHand(
  { spill }: Context,
  batches: AsyncIterable<SourceBatch>,
  columns: readonly KeyColumn[],
  mayAdd: boolean,
): AsyncGenerator<SourceBatch> {
  const spilled: KeyNumbers[] = [];
  const waiting: { load: Spilled<SourceBatch>; questions: KeyQuestion[] }[] = [];
  for await (const batch of batches) {
    if (spilled.length === 0 && (await allFit(batch, columns, mayAdd))) {
      yield batch;
      continue;
    }
    const questions: KeyQuestion[] = [];
    for (const [at, { column, key, ids }] of columns.entries()) {
      spilled[at] ??= await ids.spillKeys(key);
      questions.push(await spilled[at].all.ask(new RowChecker(batch).bucketed(column, spilled[at].type)));
    }
    waiting.push({ load: await spill.put(batch), questions });
  }

  const keysOf = (batch: SourceBatch, at: number) =>
    asKeys(spilled[at].type, getColumn(batch, columns[at].column));
  const search = async (adds: boolean) => {
    for (const numbers of new Set(spilled)) {
      const own = waiting.flatMap(({ questions }) => questions.filter((_, at) => spilled[at] === numbers));
      await numbers.all.search(own, { adds });
    }
  };
  if (mayAdd) {
    await search(true);
    for (const { load, questions } of waiting) {
      const batch = await load();
      for (const [at, { all }] of spilled.entries())
        await all.add(questions[at], keysOf(batch, at), () => {});
    }
  }
  await search(false);
  for (const { load, questions } of waiting) {
    const batch = await load();
    const found = await Promise.all(spilled.map(({ all }, at) => all.found(questions[at])));
    const answered = found.map((numbers, at) => ({ keys: keysOf(batch, at), numbers }));
    for (const numbers of new Set(spilled))
      numbers.takeBatch(answered.filter((_, at) => spilled[at] === numbers));
    yield batch;
  }
}

async function allFit(batch: SourceBatch, columns: readonly KeyColumn[], mayAdd: boolean): Promise<boolean> {
  for (const { column, key, ids } of columns) {
    const values = batch.columns.get(column);
    if (values && !(await ids.keysFit(key, values, mayAdd))) return false;
  }
  return true;
}
