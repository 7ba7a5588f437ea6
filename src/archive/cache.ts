interface Entry {
  readonly value: Promise<unknown>;
  /** Zero until the value is there. */
  bytes: number;
}

/** What an entry costs beside its content. */
const ENTRY_BYTES = 512;

/** Keeps the values last used, up to a size. A value is loaded once however many wait for it; a failure is not kept. */
export class Cache {
  /** From the least recently used. */
  readonly #entries = new Map<string, Entry>();
  #bytes = 0;

  constructor(private readonly maxBytes: number) {}

  get byteLength(): number {
    return this.#bytes;
  }

  find<Value>(key: string): Promise<Value> | undefined {
    const entry = this.#entries.get(key);
    if (!entry) return undefined;
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    return entry.value as Promise<Value>;
  }

  get<Value>(key: string, load: () => Promise<Value>, weigh: (value: Value) => number): Promise<Value> {
    const found = this.find<Value>(key);
    if (found) return found;
    const value = load();
    const entry = { value, bytes: 0 };
    this.#entries.set(key, entry);
    value.then(
      (loaded) => this.#admit(key, entry, ENTRY_BYTES + weigh(loaded)),
      () => this.#entries.delete(key),
    );
    return value;
  }

  #admit(key: string, entry: Entry, bytes: number): void {
    if (bytes > this.maxBytes) {
      this.#entries.delete(key);
      return;
    }
    entry.bytes = bytes;
    this.#bytes += bytes;
    if (this.#bytes <= this.maxBytes) return;
    for (const [oldKey, old] of this.#entries) {
      if (old.bytes === 0) continue;
      this.#entries.delete(oldKey);
      this.#bytes -= old.bytes;
      if (this.#bytes <= this.maxBytes) return;
    }
  }
}
