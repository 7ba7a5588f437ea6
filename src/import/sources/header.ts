// What a header says of its columns: plain names, or the typed headers of Neo4j and of Gremlin CSV.
import type { DataType, ScalarType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';

/** `label` is a vertex's labels, or an edge's type. */
export type Role = 'property' | 'id' | 'label' | 'src' | 'dst' | 'ignored';

/** One column of a header. */
export interface Heading {
  readonly at: number;
  /** The heading as the file spells it. */
  readonly text: string;
  /** The property's name; empty if the header gives none. */
  readonly name: string;
  readonly role: Role;
  readonly type?: DataType;
  /** Neo4j's id space: the group of vertices within which an id is unique. */
  readonly space?: string;
  /** The vertex type that an id's `{label:...}` names. */
  readonly label?: string;
  /** Gremlin's `single` or `set`. */
  readonly cardinality?: string;
  readonly respelling?: Respelling;
  /** Whether a backslash keeps a `;` within an item of the list, as in Gremlin CSV. */
  readonly hasEscapes?: boolean;
  /** The columns of a key of several, such as `country+zip`. It is not in the file, and its `at` is negative. */
  readonly parts?: readonly Heading[];
}

/** How a typed header has a column's text read, where that may differ from the plain reading of its type. */
export interface Respelling {
  readonly kind: 'boolean' | 'datetime' | 'time' | 'point';
  /** The header's time zone or coordinate system, for the values that name none. */
  readonly setting?: string;
}

export interface Header {
  readonly headings: readonly Heading[];
  /** Whether it is Neo4j's or Gremlin's, in which a property without a type is a string. */
  readonly isTyped: boolean;
  /** Whether a vertex's first label is its type. */
  readonly labelsAreTypes: boolean;
}

const ROLES = new Map<string, Role>([
  ['~id', 'id'],
  ['~label', 'label'],
  ['~from', 'src'],
  ['~to', 'dst'],
  [':id', 'id'],
  [':label', 'label'],
  [':type', 'label'],
  [':start_id', 'src'],
  [':end_id', 'dst'],
  [':ignore', 'ignored'],
]);

/** A value that GraphAr has no type for, such as a time with a zone, is kept as text. */
const NEO4J_TYPES: Readonly<Record<string, ScalarType>> = {
  boolean: 'bool',
  bool: 'bool',
  byte: 'int32',
  short: 'int32',
  int: 'int32',
  long: 'int64',
  float: 'float',
  double: 'double',
  char: 'string',
  string: 'string',
  date: 'date',
  datetime: 'timestamp',
  localdatetime: 'timestamp',
  localtime: 'time',
  time: 'string',
  duration: 'string',
  point: 'string',
};
/** Gremlin's dates have a time of day. */
const GREMLIN_TYPES = { ...NEO4J_TYPES, date: 'timestamp' } as const;

/** `name:word(argument)[]{options}`, where all after the word is optional, and the last two may swap. */
const FIELD = /^(.*?)\s*(?<!\\):\s*(\w+)\s*(?:\(([^()]*)\))?\s*(\[\])?\s*(?:\{([^{}]*)\})?\s*(\[\])?$/s;
/** These mark a header as typed. Other endings do not, because `created:date` or `owl:type` may be plain names. */
const TYPED = /^~(id|label|from|to)$|:\s*((start_|end_)?id|ignore|int|long|float|double|boolean|string)\b/i;
const MAX_TYPED_LENGTH = 1024;
export const FIXED_ZONE = /^(Z|[+-]\d\d(:?\d\d)?)$/;
const UTC = /^(utc|z|[+-]00:?00)$/i;

const zoneFormats = new Map<string, Intl.DateTimeFormat>();

export function headingNames(headings: readonly Heading[]): string[] {
  return headings.map(({ name }) => name);
}

/** A heading among `plainNames` is a name as it stands, even if it looks typed. */
export function parseHeader(
  header: readonly string[],
  file: string,
  plainNames: readonly string[] = [],
): Header {
  const isTyped = header.some(
    (text) => !plainNames.includes(text) && TYPED.test(text) && parseHeading(text, NEO4J_TYPES, file),
  );
  const types = header.some((text) => /^~(id|from)$/i.test(text)) ? GREMLIN_TYPES : NEO4J_TYPES;
  const headings = header.map((text, at): Heading => {
    const isParsed = !plainNames.includes(text) && (isTyped || /^:(label|type)$/i.test(text));
    return { at, text, name: text, role: 'property', ...(isParsed && parseHeading(text, types, file)) };
  });
  for (const role of ['id', 'label', 'src', 'dst']) {
    const [first, second] = headings.filter((heading) => heading.role === role);
    if (!second) continue;
    const reason = `only one of ${quote(first.text)} and ${quote(second.text)} can be used; mark the other :IGNORE`;
    throw new GraphArError('UNSUPPORTED', reason, { file });
  }
  return { headings, isTyped, labelsAreTypes: isTyped };
}

function parseHeading(text: string, types: typeof NEO4J_TYPES, file: string): Partial<Heading> | undefined {
  if (text.startsWith('~') && ROLES.has(text.toLowerCase()))
    return { name: '', role: ROLES.get(text.toLowerCase()) };
  const match =
    text.length <= MAX_TYPED_LENGTH && FIELD.exec(text.replace(/(?<=_id(\([^()]*\))?):\w+$/i, ''));
  if (!match) return undefined;
  const [, escaped, word, argument, before, settings = '', after] = match;
  const name = escaped.replaceAll('\\:', ':');
  const option = (key: string) =>
    new RegExp(`(?:^|,)\\s*${key}\\s*:\\s*['"]?([^,'"]*)`, 'i').exec(settings)?.[1].trim();
  const typeOf = (key = '') =>
    Object.hasOwn(types, key.toLowerCase()) ? types[key.toLowerCase()] : undefined;

  const role = ROLES.get(`:${word.toLowerCase()}`);
  if (role) {
    const space = argument?.trim() || undefined;
    return { name, role, space, label: option('label'), type: typeOf(option('id-type')) };
  }
  const refuse = (reason: string) => new GraphArError('UNSUPPORTED', reason, { file, column: text });
  const isVector = word.toLowerCase() === 'vector';
  const item = typeOf(isVector ? option('coordinateType') : word);
  if (isVector && !item)
    throw refuse('a vector needs its type, as in vector{coordinateType:float,dimensions:3}');
  if (!item) return undefined;
  const type = isVector || before || after ? (`list<${item}>` as const) : item;
  const zone = option('timezone');
  if (zone && !UTC.test(zone) && !FIXED_ZONE.test(zone) && !zoneFormat(zone))
    throw refuse(`there is no time zone ${quote(zone)}`);
  const hasEscapes = types === GREMLIN_TYPES && type === 'list<string>';
  const respelling = respellingOf(word.toLowerCase(), zone, option('crs'));
  return { name, type, cardinality: argument?.trim().toLowerCase(), respelling, hasEscapes };
}

function respellingOf(word: string, zone?: string, crs?: string): Respelling | undefined {
  if (word === 'boolean' || word === 'bool') return { kind: 'boolean' };
  if (word === 'datetime') return { kind: word, setting: zone && !UTC.test(zone) ? zone : undefined };
  if (word === 'time' && zone) return { kind: word, setting: zone };
  return word === 'point' && crs ? { kind: word, setting: crs } : undefined;
}

/** A format that spells the offsets of a time zone, or nothing if there is no such zone. */
export function zoneFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    const format =
      zoneFormats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
    zoneFormats.set(timeZone, format);
    return format;
  } catch {
    return undefined;
  }
}

/** Where a column lies in the file. The columns of a key of several are read as text. */
export function positionsOf({ at, parts }: Heading) {
  return { at, parts: parts?.map(({ at, name }) => ({ at, name, type: 'string', stated: true }) as const) };
}
