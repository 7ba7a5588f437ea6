import { EVENT_ID, type Event, getScalarValue, parseEvents, SCALAR_STYLE, YAMLException } from 'js-yaml';
import { type ErrorCode, GraphArError, quote } from '../errors.js';
import { YamlNode } from './yaml-node.js';

export const MAX_YAML_BYTES = 4 * 1024 * 1024;
const MAX_DEPTH = 32;
/** These two limits count every alias as a copy of what it names. */
const MAX_VALUES = 500_000;
const MAX_CHARACTERS = 2 * MAX_YAML_BYTES;

const TYPOS: readonly (readonly [line: RegExp, advice: string])[] = [
  [/^ *\t\s*[^\s#]/, 'the line is indented with a tab; use spaces'],
  [/^[ -]*(\w+:)?[\u00a0\u3000]/, 'the line has a no-break or wide space; use plain spaces'],
  [/^[ -]*[a-z_]+(:[^\s/]|：| *=)/, 'a key needs a colon and then a space before its value'],
  [/^```/, 'the line is a Markdown fence; remove it'],
];

/**
 * A YAML file as a tree that knows its lines. Every scalar is text until the caller asks for a number or a
 * flag, so a name like `007` or `no` is never respelled.
 */
export function parseYaml(bytes: Uint8Array, file: string): YamlNode {
  if (bytes.length > MAX_YAML_BYTES) throw tooLarge(`${MAX_YAML_BYTES >> 20} MiB`, file);
  const { text, isExact } = decode(bytes);
  checkItemCount(text, file);
  const lines = text.replace(/\r{1,2}\n|\r/g, '\n');
  return new Composer(lines, eventsOf(lines, file), isExact, file).document();
}

/** The parser needs seconds for millions of tiny items, so they are counted roughly beforehand. */
function checkItemCount(text: string, file: string): void {
  const separator = /\r?\n|[\r,[{]|[-?] /g;
  for (let count = 0; separator.test(text); count++)
    if (count === MAX_VALUES) throw tooLarge(`${MAX_VALUES} lines and items`, file);
}

function tooLarge(limit: string, file: string): GraphArError {
  return new GraphArError('LIMIT_EXCEEDED', `a YAML file can have at most ${limit}`, { file });
}

/** Bytes of an unknown code page become U+FFFD, which does no harm in a comment. */
function decode(bytes: Uint8Array): { text: string; isExact: boolean } {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  const encoding = isLittle ? 'utf-16le' : isBig ? 'utf-16be' : 'utf-8';
  const tidy = (text: string) => text.replace(/^\ufeff+/, '');
  try {
    return { text: tidy(new TextDecoder(encoding, { fatal: true }).decode(bytes)), isExact: true };
  } catch {
    return { text: tidy(new TextDecoder(encoding).decode(bytes)), isExact: false };
  }
}

function eventsOf(text: string, file: string): Event[] {
  try {
    return parseEvents(text, { maxDepth: MAX_DEPTH });
  } catch (cause) {
    const { reason, mark } =
      cause instanceof YAMLException ? cause : { reason: String(cause), mark: undefined };
    const place = { file, line: mark && mark.line + 1, cause };
    if (reason.includes('maxDepth'))
      throw new GraphArError('LIMIT_EXCEEDED', `YAML can be nested at most ${MAX_DEPTH} deep`, place);
    const typo = mark && typoBefore(text, mark.line);
    if (typo) throw new GraphArError('INVALID_INFO', typo.advice, { ...place, line: typo.line });
    throw new GraphArError('INVALID_INFO', `this is not valid YAML: ${reason}`, place);
  }
}

/** The parser fails at or after a common typing mistake, but its message seldom names the mistake. */
function typoBefore(text: string, lastLine: number): { line: number; advice: string } | undefined {
  const lines = text.split('\n', lastLine + 1);
  const typos = lines.flatMap((content, at) => {
    const advice = TYPOS.find(([pattern]) => pattern.test(content))?.[1];
    return advice ? [{ line: at + 1, advice }] : [];
  });
  return typos.at(-1);
}

interface Anchored {
  readonly node: YamlNode;
  readonly values: number;
  readonly characters: number;
}

/** Builds nodes from the parser's events. The library's own composer would forget their lines. */
class Composer {
  readonly #anchors = new Map<string, Anchored>();
  #next = 0;
  #line = 1;
  #offset = 0;
  #values = 0;
  #characters = 0;

  constructor(
    private readonly text: string,
    private readonly events: readonly Event[],
    private readonly isExact: boolean,
    private readonly file: string,
  ) {}

  document(): YamlNode {
    const documents = this.#until(() => {
      this.#next++;
      return this.#until(() => this.#node());
    });
    const [root, second] = documents.flat().filter((node) => !node.isNull);
    if (!root) throw new GraphArError('INVALID_INFO', 'the file is empty', { file: this.file });
    if (second) throw second.error('a second YAML document begins here; a file can hold only one');
    return root;
  }

  /** Calls `read` until the current list or mapping ends, and gives the results. */
  #until<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    while ((this.events[this.#next]?.type ?? EVENT_ID.POP) !== EVENT_ID.POP) items.push(read());
    this.#next++;
    return items;
  }

  #node(): YamlNode {
    const event = this.events[this.#next++];
    if (!('anchorStart' in event)) throw this.#error('a value is missing');
    const anchor = event.anchorStart < 0 ? undefined : this.text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return this.#alias(anchor ?? '', event.anchorStart);
    const [values, characters] = [this.#values, this.#characters];
    const place = { file: this.file, line: this.#moveTo('start' in event ? event.start : event.valueStart) };
    this.#count(1, 0);
    let node: YamlNode;
    if (event.type === EVENT_ID.SCALAR) {
      const isPlain = event.style === SCALAR_STYLE.PLAIN;
      node = new YamlNode(this.#scalar(getScalarValue(this.text, event), isPlain), place, isPlain);
    } else {
      node = new YamlNode(
        event.type === EVENT_ID.MAPPING ? this.#mapping() : this.#until(() => this.#node()),
        place,
      );
    }
    if (anchor !== undefined)
      this.#anchors.set(anchor, {
        node,
        values: this.#values - values,
        characters: this.#characters - characters,
      });
    return node;
  }

  #alias(name: string, offset: number): YamlNode {
    this.#moveTo(offset);
    const anchored = this.#anchors.get(name);
    if (!anchored) throw this.#error(`no anchor called ${quote(name)} ends before this alias`);
    this.#count(anchored.values, anchored.characters);
    return anchored.node;
  }

  #scalar(value: string, isPlain: boolean): string {
    this.#count(0, value.length);
    if (!this.isExact && value.includes('\ufffd'))
      throw this.#error(
        `${quote(value)} is not UTF-8, and its code page is unknown; save the file as UTF-8`,
        'AMBIGUOUS_INPUT',
      );
    if (!isPlain) return value;
    if (/^[“”„‘’].*[“”‘’]$/s.test(value))
      throw this.#error(`${quote(value)} is in typographic quotes; use straight ones`);
    if (/^[\s\u200b]|[\s\u200b]$/.test(value))
      throw this.#error(`${quote(value)} begins or ends with a no-break or invisible space; remove it`);
    return value;
  }

  #mapping(): Map<string, YamlNode> {
    const entries = new Map<string, YamlNode>();
    const merged: YamlNode[] = [];
    this.#until(() => {
      const key = this.#node();
      const name = key.text('a key');
      const value = this.#node();
      if (name === '<<') merged.push(...(value.isList ? value.items('<<') : [value]));
      else if (entries.has(name)) throw key.error(`the key ${quote(name)} appears twice; is a "-" missing?`);
      else entries.set(name, value.under(key));
    });
    for (const [name, value] of merged.flatMap((node) => [...node.entries('<<')]))
      if (!entries.has(name)) entries.set(name, value);
    return entries;
  }

  #count(values: number, characters: number): void {
    this.#values += values;
    this.#characters += characters;
    if (this.#values > MAX_VALUES || this.#characters > MAX_CHARACTERS)
      throw this.#error(
        `with its aliases expanded, a YAML file can have at most ${MAX_VALUES} values and ${MAX_CHARACTERS} characters`,
        'LIMIT_EXCEEDED',
      );
  }

  /** The line of an offset. Offsets come in order; an empty value has none. */
  #moveTo(offset: number): number {
    for (; this.#offset < offset; this.#offset++) if (this.text[this.#offset] === '\n') this.#line++;
    return this.#line;
  }

  #error(reason: string, code: ErrorCode = 'INVALID_INFO'): GraphArError {
    return new GraphArError(code, reason, { file: this.file, line: this.#line });
  }
}
