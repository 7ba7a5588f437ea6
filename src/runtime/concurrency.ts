/** How much may be under way at once. One item always may, whatever it weighs. */
export interface Limit {
  readonly count: number;
  readonly weight?: number;
}

/** Store operations to keep in flight: enough to hide latency, few enough to bound the open files. */
export const STORE_LIMIT: Limit = { count: 16 };

/** Maps items ahead of the consumer, within a limit, and yields the results in order. */
export async function* mapAhead<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  { count, weight: maxWeight = Number.POSITIVE_INFINITY }: Limit,
  map: (item: Item) => Promise<Result>,
  weigh: (item: Item) => number = () => 0,
): AsyncGenerator<Result> {
  const pending: { result: Promise<Result>; weight: number }[] = [];
  const takeFirst = () => pending.splice(0, 1)[0].result;
  const weightWith = (more: number) => pending.reduce((sum, { weight }) => sum + weight, more);
  try {
    for await (const item of items) {
      const weight = weigh(item);
      while (pending.length > 0 && weightWith(weight) > maxWeight) yield await takeFirst();
      const result = map(item);
      result.catch(() => {}); // It is thrown when its turn comes.
      pending.push({ result, weight });
      if (pending.length >= count) yield await takeFirst();
    }
    while (pending.length > 0) yield await takeFirst();
  } finally {
    await Promise.allSettled(pending.map(({ result }) => result));
  }
}

/** `Promise.all` over a map, with a bound on what is in flight. */
export async function mapAll<Item, Result>(
  items: Iterable<Item>,
  map: (item: Item) => Promise<Result>,
  limit = STORE_LIMIT,
): Promise<Result[]> {
  return collect(mapAhead(items, limit, map));
}

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Computes a value on first use and keeps it; a failure is not kept. */
export function once<Value>(compute: () => Promise<Value>): () => Promise<Value> {
  let value: Promise<Value> | undefined;
  return () => {
    value ??= compute().catch((error) => {
      value = undefined;
      throw error;
    });
    return value;
  };
}

/** 0 to `length - 1`. */
export function* indexes(length: number): Generator<number> {
  for (let index = 0; index < length; index++) yield index;
}

/** Runs jobs in any order while the caller goes on, and makes the caller wait when too many are under way. */
export class Background {
  readonly #running = new Set<Promise<void>>();
  #weight = 0;
  #failure?: { error: unknown };

  constructor(private readonly limit: Limit) {}

  /** Resolves once the job has started. Throws if an earlier job failed. */
  async start(weight: number, job: () => Promise<void>): Promise<void> {
    const { count, weight: maxWeight = Number.POSITIVE_INFINITY } = this.limit;
    while (this.#running.size >= count || (this.#running.size > 0 && this.#weight + weight > maxWeight)) {
      await Promise.race(this.#running);
    }
    if (this.#failure) throw this.#failure.error;
    this.#weight += weight;
    const running: Promise<void> = job()
      .catch((error) => {
        this.#failure ??= { error };
      })
      .finally(() => {
        this.#weight -= weight;
        this.#running.delete(running);
      });
    this.#running.add(running);
  }

  /** Waits for every job, and throws the first failure. */
  async finish(): Promise<void> {
    await Promise.all(this.#running);
    if (this.#failure) throw this.#failure.error;
  }
}
