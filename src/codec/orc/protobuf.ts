import { PbfReader, PbfWriter } from 'pbf';
import { words } from '../../column/index.js';
import { ByteReader, ByteWriter, zigzag } from './bytes.js';
import { damaged } from './limits.js';

interface Primitives {
  uint: number;
  uints: number[];
  sint64: bigint;
  double: number;
  bytes: Uint8Array;
}

type FieldType = keyof Primitives | Schema;

interface Schema {
  readonly [name: string]: readonly [number: number, type: FieldType, repeated?: 'repeated'];
}

type Content<Type> = Type extends keyof Primitives
  ? Primitives[Type]
  : Type extends Schema
    ? Decoded<Type>
    : never;

export type Decoded<S extends Schema> = {
  -readonly [Name in keyof S]?: S[Name][2] extends 'repeated' ? Content<S[Name][1]>[] : Content<S[Name][1]>;
};

const [VARINT, FIXED64, DELIMITED] = [0, 1, 2];

export function decodeMessage<S extends Schema>(schema: S, bytes: Uint8Array): Decoded<S> {
  try {
    return readMessage(schema, bytes) as Decoded<S>;
  } catch {
    throw damaged('its metadata is not valid protobuf');
  }
}

export function encodeMessage<S extends Schema>(schema: S, message: Decoded<S>): Uint8Array {
  const writer = new PbfWriter();
  writeMessage(schema, message, writer);
  return writer.finish();
}

function readMessage(schema: Schema, bytes: Uint8Array): unknown {
  const reader = new PbfReader(bytes);
  const names = Object.keys(schema);
  const message: Record<string, unknown> = {};
  for (let number = reader.nextField(); number !== 0; number = reader.nextField()) {
    const name = names.find((candidate) => schema[candidate][0] === number);
    if (name === undefined) continue;
    const [, type, repeated] = schema[name];
    if (repeated || type === 'uints') {
      message[name] ??= [];
      const list = message[name] as unknown[];
      if (type === 'uints') reader.readPackedVarint(list as number[]);
      else list.push(readValue(type, reader));
    } else {
      message[name] = readValue(type, reader);
    }
  }
  if (reader.pos !== bytes.length) throw new RangeError('a field overruns its message');
  return message;
}

function readValue(type: Exclude<FieldType, 'uints'>, reader: PbfReader): unknown {
  const wireType = type === 'uint' || type === 'sint64' ? VARINT : type === 'double' ? FIXED64 : DELIMITED;
  if (reader.type !== wireType) throw new TypeError('a field has the wrong wire type');
  if (type === 'uint') return reader.readVarint();
  if (type === 'double') return reader.readDouble();
  if (type === 'sint64') return readExactInteger(reader);
  return type === 'bytes' ? reader.readBytes() : readMessage(type, reader.readBytes());
}

function writeMessage(schema: Schema, message: Record<string, unknown>, writer: PbfWriter): void {
  for (const [name, [number, type, repeated]] of Object.entries(schema)) {
    if (message[name] === undefined) continue;
    for (const value of repeated ? (message[name] as unknown[]) : [message[name]]) {
      if (type === 'uint') writer.writeVarintField(number, value as number);
      else if (type === 'uints') writer.writePackedVarint(number, value as number[]);
      else if (type === 'double') writer.writeDoubleField(number, value as number);
      else if (type === 'bytes') writer.writeBytesField(number, value as Uint8Array);
      else if (type === 'sint64') writeExactInteger(number, value as bigint, writer);
      else writer.writeMessage(number, () => writeMessage(type, value as typeof message, writer), value);
    }
  }
}

// pbf passes 64-bit integers through doubles, which would round the bounds of a column.

function readExactInteger(reader: PbfReader): bigint {
  const input = new ByteReader(reader.buf.subarray(reader.pos));
  const value = input.signedBigint(10);
  if (value === undefined) throw new RangeError('an integer has over 64 bits');
  reader.pos += input.position;
  return value;
}

function writeExactInteger(number: number, value: bigint, writer: PbfWriter): void {
  const pair = words(BigInt64Array.of(value));
  const output = new ByteWriter(10);
  zigzag(pair, 0, 1);
  output.varint(pair, 0);
  writer.writeTag(number, VARINT);
  writer.realloc(output.length);
  writer.buf.set(output.finish(), writer.pos);
  writer.pos += output.length;
}
