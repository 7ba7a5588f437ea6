// Runs several actors on one MemoryStore, a single store operation at a time, in an order that a seed decides.
import { setImmediate } from 'node:timers/promises';

const HOLDS_LOCK = /_graphar\.lock$|takeovers/;

export function randomOf(seed) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

export class Scheduler {
  #waiting = [];
  #step = 0;
  /** The tokens of the locks whose lease has run out. */
  #lapsed = new Set();

  /** `mishapOf` says, before each operation of a writer, what becomes of it: `stall`, `crash`, `vanish` or nothing. */
  constructor(store, random, mishapOf) {
    Object.assign(this, { store, random, mishapOf });
  }

  /** Starts `act` with a store of its own. The promise gives `vanished` if the actor never acts again. */
  start(act, { isWriter = false, onWrite = () => {} } = {}) {
    const actor = { isWriter, wakesAt: 0, speed: 0.2 + this.random() ** 2 };
    const vanished = new Promise((resolve) => {
      actor.vanish = () => resolve('vanished');
    });
    const gated =
      (name, operation) =>
      (...call) =>
        new Promise((resolve, reject) => {
          const run = () => operation(...call).then(resolve, reject);
          if (actor.isCrashed) reject(new Error('the process has died'));
          else this.#waiting.push({ actor, name, location: call[0], run, reject });
        });
    const { store } = this;
    const remove = gated('remove', (location) => store.remove(location));
    const copy = gated('copy', (from, to) => store.copy(from, to));
    return Promise.race([
      vanished,
      act({
        read: gated('read', async (...call) => this.#withLease(call[0], await store.read(...call))),
        stat: gated('stat', (...call) => store.stat(...call)),
        list: gated('list', (...call) => store.list(...call)),
        write: gated('write', async (location, bytes, options) => {
          if (HOLDS_LOCK.test(location)) actor.token = JSON.parse(Buffer.from(bytes)).token;
          await store.write(location, bytes, options);
          onWrite(location, bytes);
        }),
        remove,
        // As on S3.
        move: (from, to) => copy(from, to).then(() => remove(from)),
      }),
    ]);
  }

  /** Runs until no actor has anything left to do. */
  async run() {
    for (await setImmediate(); this.#waiting.length > 0; await setImmediate()) {
      this.#step = Math.max(this.#step + 1, Math.min(...this.#waiting.map(({ actor }) => actor.wakesAt)));
      const ready = this.#waiting.filter(({ actor }) => actor.wakesAt <= this.#step);
      const scores = ready.map(({ actor }) => actor.speed * this.random());
      const next = ready[scores.indexOf(Math.max(...scores))];
      const mishap = next.actor.isWriter && !next.isLate && this.mishapOf(next.name, next.location);
      if (mishap) this.#befall(next, mishap);
      else {
        this.#waiting.splice(this.#waiting.indexOf(next), 1);
        await next.run();
      }
    }
  }

  #befall(operation, mishap) {
    const { actor } = operation;
    this.#lapsed.add(actor.token);
    if (mishap === 'stall') {
      operation.isLate = true;
      actor.wakesAt = this.#step + 1500 * this.random();
      return;
    }
    const own = this.#waiting.filter((one) => one.actor === actor);
    this.#waiting = this.#waiting.filter((one) => one.actor !== actor);
    // A crashed writer is known to be dead. One that vanished, as on another host, might still wake up.
    if (mishap === 'vanish') return actor.vanish();
    actor.isCrashed = true;
    for (const { reject } of own) reject(new Error('the process has died'));
  }

  #withLease(location, bytes) {
    const holder = bytes && /_graphar\.lock$|takeovers/.test(location) && JSON.parse(Buffer.from(bytes));
    return this.#lapsed.has(holder?.token ?? '')
      ? Buffer.from(JSON.stringify({ ...holder, realm: 'far', process: undefined, renewed: 0 }))
      : bytes;
  }
}
