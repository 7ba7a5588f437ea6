// Writers store a type that Parquet lacks as plain numbers or bytes, and keep their own schema in the footer.
import { extensionMeaning, sparkMeaning } from '../../convert/index.js';
import { decodeText } from '../../text/index.js';
import { type FileMetadata, footerValue } from './metadata.js';

/** The numbers of the types that matter here, in Arrow's Schema.fbs. */
const [INT, DATE, TIME, TIMESTAMP, DURATION] = [2, 8, 9, 10, 18];
const LISTS = [12, 16, 21, 25, 26];
const UNITS = ['s', 'ms', 'us', 'ns'];
// The numbers of the fields of Arrow's tables.
const [MESSAGE_HEADER, SCHEMA_FIELDS] = [2, 1];
const FIELD = { name: 0, typeId: 2, type: 3, children: 5, metadata: 6 };

/** The `meaning` of each column that has one, by name. */
export function readMeanings(file: FileMetadata): Map<string, string | undefined> {
  const arrow = footerValue(file, 'ARROW:schema');
  const spark = footerValue(file, 'org.apache.spark.sql.parquet.row.metadata');
  try {
    return new Map(arrow ? arrowMeanings(arrow) : spark ? sparkMeanings(spark) : []);
  } catch {
    // The pages can be read without that schema, as other programs read them.
    return new Map();
  }
}

function sparkMeanings(json: string): [string, string | undefined][] {
  const { fields } = JSON.parse(json) as {
    fields: { name: string; type: string | { elementType?: unknown } }[];
  };
  return fields.map(({ name, type }) => {
    const item = String(typeof type === 'string' ? type : type.elementType);
    return [name, sparkMeaning(item)];
  });
}

/** apache-arrow would take 100 ms to load, and refuses a whole schema for one type that it lacks. */
function arrowMeanings(base64: string): [string, string | undefined][] {
  const bytes = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  const view = new DataView(bytes.buffer);
  // The message follows its length, and since Arrow 0.15 a marker before that.
  const message = new FlatTableReader(view, view.getInt32(0, true) === -1 ? 8 : 4);
  const fields = message.table(MESSAGE_HEADER)?.tables(SCHEMA_FIELDS) ?? [];
  return fields.map((field) => [field.text(FIELD.name), fieldMeaning(field)]);
}

function fieldMeaning(field: FlatTableReader): string | undefined {
  const metadata = new Map(field.tables(FIELD.metadata).map((pair) => [pair.text(0), pair.text(1)]));
  const typeId = field.byte(FIELD.typeId) ?? 0;
  const type = field.table(FIELD.type);
  const extension = extensionMeaning(metadata);
  if (extension) return extension;
  if (LISTS.includes(typeId)) return fieldMeaning(field.tables(FIELD.children)[0]);
  // The first field of each of these types is its width or its unit. A default value is left out.
  const first = type?.byte(0);
  if (typeId === INT && first === 128) return type?.byte(1) ? 'int128' : 'uint128';
  if (typeId === DURATION) return `duration[${UNITS[first ?? 1]}]`;
  if (typeId === DATE && first !== 0) return 'date64';
  if (typeId === TIME && first === 0) return 'time[s]';
  return typeId === TIMESTAMP && !first ? 'timestamp[s]' : undefined;
}

/** A FlatBuffers table, whose fields go by number. A read out of bounds throws. */
class FlatTableReader {
  readonly #start: number;

  constructor(
    private readonly view: DataView,
    pointer: number,
  ) {
    this.#start = this.#follow(pointer);
  }

  /** The lowest byte of a scalar. */
  byte(field: number): number | undefined {
    const slot = this.#slot(field);
    return slot && this.view.getUint8(slot);
  }

  table(field: number): FlatTableReader | undefined {
    const slot = this.#slot(field);
    return slot ? new FlatTableReader(this.view, slot) : undefined;
  }

  tables(field: number): FlatTableReader[] {
    const [start, length] = this.#vector(field);
    return Array.from({ length }, (_, at) => new FlatTableReader(this.view, start + 4 * at));
  }

  text(field: number): string {
    const [start, length] = this.#vector(field);
    return decodeText(new Uint8Array(this.view.buffer, start, length), 0, length);
  }

  #vector(field: number): [start: number, length: number] {
    const slot = this.#slot(field);
    return slot ? [this.#follow(slot) + 4, this.view.getUint32(this.#follow(slot), true)] : [0, 0];
  }

  #slot(field: number): number | undefined {
    const vtable = this.#start - this.view.getInt32(this.#start, true);
    const entry = 4 + 2 * field;
    const offset = entry < this.view.getUint16(vtable, true) && this.view.getUint16(vtable + entry, true);
    return offset ? this.#start + offset : undefined;
  }

  #follow(pointer: number): number {
    return pointer + this.view.getUint32(pointer, true);
  }
}
