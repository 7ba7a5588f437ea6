// Thrift's compact protocol, in which Parquet keeps its metadata, steered by a description of each struct.
import { GraphArError } from '../../errors.js';
import { ByteSink, decodeText, encodeText } from '../../text/index.js';

interface ThriftScalars {
  bool: boolean;
  i8: number;
  i32: number;
  /** Exact up to 2^53, far beyond any true size or count. */
  i64: number;
  binary: Uint8Array;
  string: string;
}

type Kind = keyof ThriftScalars | readonly [Kind] | Struct;

/** Each field's id and kind, in the order of the ids. Other fields are skipped when read. */
export interface Struct {
  readonly [name: string]: readonly [id: number, kind: Kind, presence?: 'optional'];
}

export type Value<K> = K extends keyof ThriftScalars
  ? ThriftScalars[K]
  : K extends readonly [infer Item]
    ? Value<Item>[]
    : { [Name in keyof K as K[Name] extends { 2: 'optional' } ? never : Name]: FieldValue<K[Name]> } & {
        [Name in keyof K as K[Name] extends { 2: 'optional' } ? Name : never]?: FieldValue<K[Name]>;
      };

type FieldValue<Field> = Field extends { 1: infer K } ? Value<K> : never;

const WIRE = {
  true: 1,
  bool: 2,
  i8: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  struct: 12,
};
const MAX_DEPTH = 32;
const UNKNOWN_STRUCT = {};

/** A struct's description in the form that reading and writing need. */
interface FieldLookup {
  readonly byId: readonly ({ name: string; kind: Kind; wire: number } | undefined)[];
  readonly required: readonly string[];
  readonly inOrder: readonly { name: string; id: number; kind: Kind; wire: number }[];
}

const lookups = new WeakMap<Struct, FieldLookup>();
/** Reused, because a header is written for every page. */
const sink = new ByteSink();

export function writeStruct<S extends Struct>(struct: S, value: Value<S>): Uint8Array {
  sink.length = 0;
  write(sink, struct, value);
  return sink.bytes.slice(0, sink.length);
}

export class ThriftReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  read<S extends Struct>(struct: S): Value<S> {
    return this.#struct(struct, 0) as Value<S>;
  }

  #struct(struct: Struct, depth: number): unknown {
    const { byId, required } = lookupOf(struct);
    const value: Record<string, unknown> = {};
    for (let id = 0, head = this.#byte(); head !== 0; head = this.#byte()) {
      id = head >> 4 ? id + (head >> 4) : this.#integer();
      const wire = head & 15;
      const field = byId[id];
      if (field && field.wire !== Math.max(wire, WIRE.bool)) throw badMetadata(`a bad ${field.name}`);
      const content = wire <= WIRE.bool ? wire === WIRE.true : this.#value(wire, field?.kind, depth + 1);
      if (field) value[field.name] = content;
    }
    for (const name of required) if (value[name] === undefined) throw badMetadata(`no ${name}`);
    return value;
  }

  #value(wire: number, kind: Kind | undefined, depth: number): unknown {
    if (depth > MAX_DEPTH) throw badMetadata('endless nesting');
    if (wire === WIRE.struct) return this.#struct((kind ?? UNKNOWN_STRUCT) as Struct, depth);
    if (wire >= WIRE.true && wire <= WIRE.i8) return this.#byte();
    if (wire >= WIRE.i16 && wire <= WIRE.i64) return this.#integer();
    if (wire === WIRE.double) return this.#take(8);
    if (wire === WIRE.binary) {
      const bytes = this.#take(this.#varint());
      return kind === 'string' ? decodeText(bytes, 0, bytes.length) : bytes;
    }
    if (wire !== WIRE.list && wire !== WIRE.set) throw badMetadata('a value of no known kind');
    const head = this.#byte();
    const item = (kind as readonly [Kind] | undefined)?.[0];
    const items = [];
    for (let left = head >> 4 === 15 ? this.#varint() : head >> 4; left > 0; left--) {
      if (item && wireOf(item) !== (head & 15)) throw badMetadata('a bad list');
      items.push(this.#value(head & 15, item, depth + 1));
    }
    return items;
  }

  #integer(): number {
    const zigzag = this.#varint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  #varint(): number {
    for (let value = 0, scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.#byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw badMetadata('an endless number');
  }

  #byte(): number {
    if (this.position >= this.bytes.length) throw badMetadata('no end');
    return this.bytes[this.position++];
  }

  #take(length: number): Uint8Array {
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }
}

function lookupOf(struct: Struct): FieldLookup {
  const known = lookups.get(struct);
  if (known) return known;
  const inOrder = Object.entries(struct).map(([name, [id, kind]]) => ({
    name,
    id,
    kind,
    wire: wireOf(kind),
  }));
  const byId = [];
  for (const field of inOrder) byId[field.id] = field;
  const fields = { byId, inOrder, required: Object.keys(struct).filter((name) => !struct[name][2]) };
  lookups.set(struct, fields);
  return fields;
}

function badMetadata(fault: string): GraphArError {
  return new GraphArError('CORRUPT', `the Parquet metadata is damaged: it has ${fault}`);
}

function wireOf(kind: Kind): number {
  if (typeof kind === 'string') return WIRE[kind === 'string' ? 'binary' : kind];
  return Array.isArray(kind) ? WIRE.list : WIRE.struct;
}

function write(sink: ByteSink, kind: Kind, value: unknown): void {
  if (typeof value === 'number') {
    if (kind === 'i8') sink.byte(value);
    else writeZigzag(sink, value);
  } else if (typeof value === 'boolean') {
    sink.byte(value ? WIRE.true : WIRE.bool);
  } else if (typeof kind === 'string') {
    const bytes = typeof value === 'string' ? encodeText(value) : (value as Uint8Array);
    writeVarint(sink, bytes.length);
    sink.range(bytes, 0, bytes.length);
  } else if (Array.isArray(value)) {
    const [item] = kind as readonly [Kind];
    sink.byte((Math.min(value.length, 15) << 4) | wireOf(item));
    if (value.length >= 15) writeVarint(sink, value.length);
    for (const content of value) write(sink, item, content);
  } else {
    writeStructFields(sink, kind as Struct, value as Record<string, unknown>);
  }
}

function writeStructFields(sink: ByteSink, struct: Struct, value: Record<string, unknown>): void {
  let previous = 0;
  for (const { name, id, kind, wire } of lookupOf(struct).inOrder) {
    const content = value[name];
    if (content === undefined) continue;
    const step = id - previous <= 15 ? id - previous : 0;
    sink.byte((step << 4) | (content === true ? WIRE.true : wire));
    if (step === 0) writeZigzag(sink, id);
    if (kind !== 'bool') write(sink, kind, content);
    previous = id;
  }
  sink.byte(0);
}

export function writeZigzag(sink: ByteSink, value: number): void {
  writeVarint(sink, value < 0 ? -2 * value - 1 : 2 * value);
}

export function writeVarint(sink: ByteSink, value: number): void {
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) sink.byte((rest % 128) | 128);
  sink.byte(rest);
}
