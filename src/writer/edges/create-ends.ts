// Turns the keys of edges into ids, and adds the missing vertices. Ids follow first appearance.
import { type Batch, batchOf, type Field, getColumn, int32Column, type Piece } from '../../column/index.js';
import {
  alternate,
  bucketKeysAs,
  findOrCreateEnds,
  type KeyIndex,
  type KeyQuestion,
  type SpilledKeys,
  separate,
} from '../../index/index.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import type { Spilled } from '../../runtime/index.js';
import type { WriteJob } from '../job.js';
import type { FaultLog } from '../rows/fault-log.js';
import { prepareRows } from '../rows/prepare.js';
import type { VertexTypeWriter } from '../vertices/vertex-type-writer.js';

/** A column that names vertices by their property `key`. */
export interface EndByKey {
  readonly column: string;
  readonly key: string;
  readonly vertices: VertexTypeWriter;
}

/** The edges with ids for ends, and with their properties. */
export async function* createEnds(
  job: WriteJob,
  pieces: AsyncIterable<Piece>,
  properties: readonly Field[],
  ends: readonly EndByKey[],
  log: FaultLog,
): AsyncGenerator<Piece> {
  const keys = ends.map(({ column }) => column);
  const fields = [...ends.map((end) => ({ name: end.column, type: indexOf(end).type })), ...properties];
  const withIds = (batch: Batch, [src, dst]: Int32Array[]) =>
    batchOf(batch.length, [
      [SRC_INDEX, int32Column(src)],
      [DST_INDEX, int32Column(dst)],
      ...properties.map(({ name }) => [name, getColumn(batch, name)] as const),
    ]);
  const spilled = new SpilledCreation(job, ends);
  for await (const batch of prepareRows(job, pieces, { fields, keys }, log)) {
    const fits = ({ vertices, column }: EndByKey) =>
      vertices.keys.fit(vertices.count + 2 * batch.length, () => getColumn(batch, column));
    if (ends.every(fits)) yield withIds(batch, await createInMemory(batch, ends));
    else await spilled.ask(batch);
  }
  for await (const [batch, ids] of spilled.answers()) yield withIds(batch, ids);
}

function indexOf({ vertices, key }: EndByKey): KeyIndex | SpilledKeys {
  return vertices.keys.index(key);
}

async function createInMemory(batch: Batch, ends: readonly EndByKey[]): Promise<Int32Array[]> {
  const sides = ends.map((end) => ({
    ...end,
    index: indexOf(end) as KeyIndex,
    keys: getColumn(batch, end.column),
  }));
  const ids = findOrCreateEnds(sides);
  for (const { vertices, key, index } of sides)
    if (index.size > vertices.count) await vertices.writeCreated(key, index.keys(vertices.count));
  return ids;
}

/** The edges that come once the keys have spilled. One search finds the new keys among them, and another all ids. */
class SpilledCreation {
  readonly #waiting: { load: Spilled<Batch>; questions: KeyQuestion[] }[] = [];
  /** Two ends that share their keys are asked about as one column, in which they alternate. */
  readonly #sides: readonly EndByKey[];

  constructor(
    private readonly job: WriteJob,
    private readonly ends: readonly EndByKey[],
  ) {
    this.#sides = indexOf(ends[0]) === indexOf(ends[1]) ? [ends[0]] : ends;
  }

  async ask(batch: Batch): Promise<void> {
    for (const { vertices } of this.ends) await vertices.keys.spill();
    const questions: KeyQuestion[] = [];
    for (const [at, keys] of this.#keysOf(batch).entries())
      questions.push(await this.#index(at).ask(bucketKeysAs(this.#index(at).type, keys)));
    this.#waiting.push({ load: await this.job.context.spill.put(batch), questions });
  }

  async *answers(): AsyncGenerator<[Batch, Int32Array[]]> {
    if (this.#waiting.length === 0) return;
    await this.#search({ adds: true });
    for (const { load, questions } of this.#waiting) {
      for (const [at, keys] of this.#keysOf(await load()).entries()) {
        const { vertices, key } = this.#sides[at];
        const added = await this.#index(at).add(questions[at], keys, () => {});
        await vertices.writeCreated(key, added);
      }
    }
    await this.#search({ adds: false });
    for (const { load, questions } of this.#waiting) {
      const ids = await Promise.all(questions.map((question, at) => this.#index(at).found(question)));
      yield [await load(), ids.length === 1 ? separate(ids[0]) : ids];
    }
  }

  async #search(options: { adds: boolean }): Promise<void> {
    for (const at of this.#sides.keys())
      await this.#index(at).search(
        this.#waiting.map(({ questions }) => questions[at]),
        options,
      );
  }

  #index(side: number): SpilledKeys {
    return indexOf(this.#sides[side]) as SpilledKeys;
  }

  #keysOf(batch: Batch) {
    const [src, dst] = this.ends.map(({ column }) => getColumn(batch, column));
    return this.#sides.length === 1 ? [alternate(src, dst)] : [src, dst];
  }
}
