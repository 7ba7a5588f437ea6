import type { ByteSource } from '../codec.js';
import { damaged } from './limits.js';
import { type ColumnEncoding, ENCODING, STREAM_KINDS, STRIPE_FOOTER, type StreamKind } from './messages.js';
import { decodeMessage } from './protobuf.js';
import { byteStreamBound, decodeBooleans } from './rle/bytes.js';
import { decodeIntegers, integerStreamBound } from './rle/decode-integers.js';
import { type Stripe, type Tail, unpackMetadata, type Writer } from './tail.js';

interface StreamPlace {
  readonly column: number;
  readonly kind: StreamKind;
  readonly start: number;
  readonly end: number;
}

/** The fetched streams of one stripe. Each method decodes the first values of one stream. */
export class StripeStreams {
  private constructor(
    private readonly tail: Tail,
    private readonly stored: ReadonlyMap<string, Uint8Array>,
    private readonly encodings: readonly ColumnEncoding[],
    readonly timeZone: string,
  ) {}

  /** Fetches the data of the columns with these ids, and nothing else. */
  static async fetch(tail: Tail, stripe: Stripe, ids: ReadonlySet<number>): Promise<StripeStreams> {
    const stored = await tail.source.read(stripe.footerStart, stripe.footerEnd);
    const footer = decodeMessage(STRIPE_FOOTER, unpackMetadata(stored, tail.unpack));
    const wanted: StreamPlace[] = [];
    let start = stripe.offset;
    for (const { kind: number = 0, column = 0, length = 0 } of footer.streams ?? []) {
      const kind = STREAM_KINDS[number];
      if (ids.has(column) && kind && kind !== 'ROW_INDEX' && length > 0) {
        wanted.push({ column, kind, start, end: start + length });
      }
      start += length;
    }
    if (start !== stripe.footerStart) throw damaged('the streams do not add up to their stripe');
    const timeZone = new TextDecoder().decode(footer.timeZone);
    return new StripeStreams(tail, await fetchStreams(tail.source, wanted), footer.encodings ?? [], timeZone);
  }

  get writer(): Writer {
    return this.tail.writer;
  }

  has(id: number, kind: StreamKind): boolean {
    return this.stored.has(streamKey(id, kind));
  }

  /** The entries in a column's dictionary, if it has one. */
  dictionarySize(id: number): number | undefined {
    const { kind, dictionarySize = 0 } = this.#encoding(id);
    return kind === ENCODING.dictionary || kind === ENCODING.dictionaryV2 ? dictionarySize : undefined;
  }

  /** At least `wanted` bytes, or all that there are; perhaps a view of the source's memory. */
  upTo(id: number, kind: StreamKind, wanted: number): Uint8Array {
    return this.tail.unpack(this.stored.get(streamKey(id, kind)) ?? new Uint8Array(0), wanted);
  }

  /** Exactly `length` bytes, in memory of their own. */
  bytes(id: number, kind: StreamKind, length: number): Uint8Array<ArrayBuffer> {
    const bytes = this.upTo(id, kind, length);
    if (bytes.length < length) throw damaged(`a stream has ${bytes.length} bytes where ${length} are needed`);
    return new Uint8Array(bytes.subarray(0, length));
  }

  booleans(id: number, kind: StreamKind, count: number): Uint8Array {
    return decodeBooleans(this.upTo(id, kind, byteStreamBound(Math.ceil(count / 8))), count);
  }

  integers(id: number, kind: StreamKind, count: number, sign: 'signed' | 'unsigned'): BigInt64Array {
    const version = (this.#encoding(id).kind ?? ENCODING.direct) < ENCODING.directV2 ? 1 : 2;
    const stream = this.upTo(id, kind, integerStreamBound(count));
    return decodeIntegers(stream, count, { version, signed: sign === 'signed' });
  }

  #encoding(id: number): ColumnEncoding {
    const encoding = this.encodings[id];
    if (!encoding || (encoding.kind ?? 0) > ENCODING.dictionaryV2) throw damaged('the encoding is unknown');
    return encoding;
  }
}

/** Streams that lie next to each other are fetched in one request. */
async function fetchStreams(
  source: ByteSource,
  places: readonly StreamPlace[],
): Promise<Map<string, Uint8Array>> {
  const groups: StreamPlace[][] = [];
  for (const [i, place] of places.entries()) {
    if (place.start === places[i - 1]?.end) groups[groups.length - 1].push(place);
    else groups.push([place]);
  }
  const streams = new Map<string, Uint8Array>();
  await Promise.all(
    groups.map(async (touching) => {
      const first = touching[0].start;
      const bytes = await source.read(first, touching[touching.length - 1].end);
      for (const { column, kind, start, end } of touching) {
        streams.set(streamKey(column, kind), bytes.subarray(start - first, end - first));
      }
    }),
  );
  return streams;
}

function streamKey(id: number, kind: StreamKind): string {
  return `${id} ${kind}`;
}
