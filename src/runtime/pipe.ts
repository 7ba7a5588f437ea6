interface Delivery<Item> {
  /** Absent at the end. */
  readonly item?: Item;
  readonly onUsed?: () => void;
}

/** Lets code that makes items when it pleases feed a function that reads a stream. One item is under way at a time. */
export class Pipe<Item extends object> {
  readonly #consumed: Promise<void>;
  #deliver!: (delivery: Delivery<Item> | Promise<never>) => void;
  #next = this.#expect();

  constructor(consume: (items: AsyncIterable<Item>) => Promise<void>) {
    this.#consumed = consume(this.#items());
    this.#consumed.catch(() => {}); // The next call throws it.
  }

  /** Resolves once the reader has used the item. */
  send(item: Item): Promise<void> {
    return Promise.race([new Promise<void>((onUsed) => this.#deliver({ item, onUsed })), this.#consumed]);
  }

  /** Resolves once the reader has finished. */
  end(): Promise<void> {
    this.#deliver({});
    return this.#consumed;
  }

  /** Makes the stream throw, and waits until the reader has cleaned up. */
  async fail(error: unknown): Promise<void> {
    const failure = Promise.reject(error);
    // The reader may have stopped already, or have been told of the end.
    for (const unheard of [this.#next, failure]) unheard.catch(() => {});
    this.#deliver(failure);
    await this.#consumed.catch(() => {});
  }

  #expect(): Promise<Delivery<Item>> {
    return new Promise((resolve) => {
      this.#deliver = resolve;
    });
  }

  async *#items(): AsyncGenerator<Item> {
    for (let delivery = await this.#next; delivery.item; delivery = await this.#next) {
      this.#next = this.#expect();
      yield delivery.item;
      delivery.onUsed?.();
    }
  }
}
