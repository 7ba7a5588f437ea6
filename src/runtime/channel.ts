import { type ErrorCode, GraphArError, knownDetails, LoadError } from '../errors.js';
import { isArrayBuffer, isShared, isTypedArray, mapLeaves, type TypedArray } from './plain-data.js';

/** Calls between two threads: a request names a target, and a reply with the same id settles it. */
export class Channel {
  #nextId = 0;
  readonly #waiting = new Map<number, { resolve(value: unknown): void; reject(error: unknown): void }>();

  constructor(
    private readonly post: (message: Message, transfer: ArrayBuffer[]) => void,
    private readonly answer: (request: unknown) => Promise<Parcel>,
  ) {}

  call({ value, transfer }: Parcel): Promise<unknown> {
    const id = this.#nextId++;
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, { resolve, reject });
      this.post({ id, kind: 'request', value }, transfer);
    });
  }

  async receive({ id, kind, value }: Message): Promise<void> {
    if (kind === 'request') {
      try {
        const reply = await this.answer(value);
        this.post({ id, kind: 'reply', value: reply.value }, reply.transfer);
      } catch (error) {
        this.post({ id, kind: 'error', value: flatten(error) }, []);
      }
      return;
    }
    const caller = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (kind === 'reply') caller?.resolve(value);
    else caller?.reject(revive(value));
  }

  failAll(error: unknown): void {
    for (const caller of this.#waiting.values()) caller.reject(error);
    this.#waiting.clear();
  }
}

export interface Message {
  readonly id: number;
  readonly kind: 'request' | 'reply' | 'error';
  readonly value: unknown;
}

export interface Parcel {
  readonly value: unknown;
  readonly transfer: ArrayBuffer[];
}

export type RemoteFunction = (...args: unknown[]) => Promise<unknown>;

/**
 * Readies plain data for another thread. Arrays that the sender `owns` move; shared ones stay shared; others
 * are copied, since posting a view as it is would clone the whole buffer beneath it.
 */
export function pack(
  data: unknown,
  owns: (view: TypedArray) => boolean = () => false,
  onFunction?: (remote: RemoteFunction) => unknown,
): Parcel {
  const transfer = new Set<ArrayBuffer>();
  const value = mapLeaves(data, (leaf) => {
    if (typeof leaf === 'function') return onFunction?.(leaf as RemoteFunction);
    // A bare buffer appears only in a deferred value's list of what it owns, which the receiver does not need.
    if (isArrayBuffer(leaf)) return undefined;
    if (!isTypedArray(leaf) || isShared(leaf)) return leaf;
    // Buffer's own slice makes a view, not a copy.
    const view = owns(leaf) ? leaf : leaf instanceof Uint8Array ? new Uint8Array(leaf) : leaf.slice();
    transfer.add(view.buffer as ArrayBuffer);
    return view;
  });
  return { value, transfer: [...transfer] };
}

interface FlatError {
  readonly code: ErrorCode;
  readonly reason: string;
  readonly isLoadError: boolean;
  readonly details: ReturnType<typeof knownDetails>;
}

// Posting an error keeps only its message and stack, so the fields of ours are sent as plain data.
function flatten(error: unknown): unknown {
  if (!(error instanceof GraphArError)) return error instanceof Error ? error : new Error(String(error));
  const { code, reason } = error;
  return {
    code,
    reason,
    isLoadError: error instanceof LoadError,
    details: knownDetails(error),
  } satisfies FlatError;
}

function revive(error: unknown): unknown {
  if (!Object.hasOwn(error as object, 'reason')) return error;
  const { code, reason, isLoadError, details } = error as FlatError;
  return isLoadError ? new LoadError(reason) : new GraphArError(code, reason, details);
}
