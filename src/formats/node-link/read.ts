import { commonType, type Guess, listGuess } from '../../column/index.js';
import { GraphArError, locate, quote } from '../../errors.js';
import {
  BACKSLASH,
  CellGuesser,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  countByte,
  decodeText,
  encodeText,
  isUtf8,
  JsonCursor,
  type JsonKind,
  LF,
  NOT_UTF8,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  splitBlocks,
  type TextBlock,
} from '../../text/index.js';
import { type AttributeValue, type ElementCollector, GraphElement } from '../shared/graph-file/collector.js';
import { OWN_ID, SOURCE, TARGET } from '../shared/graph-file/text-rows.js';

const BLOCK_BYTES = 2 ** 20;
const EDGE_ARRAYS = ['edges', 'links'];
/** graphology makes up such a key for each edge that was given none. */
const GENERATED_KEY = /^geid_\d+_\d+$/;

const items = new JsonCursor();
const numbers = new CellGuesser();

export async function readNodeLink(elements: ElementCollector): Promise<void> {
  const parser = new NodeLinkParser(elements);
  const ends = { newline: LF, cut: (bytes: Uint8Array) => parser.cut(bytes) };
  for await (const block of splitBlocks(elements.text(), ends, { blockBytes: BLOCK_BYTES })) {
    parser.parse(block);
    await elements.advance(block.bytes.length);
  }
  parser.finish();
}

/** Walks the outermost object. It can stop after any item of that object's arrays, and go on in the next block. */
class NodeLinkParser {
  readonly #cursor = new JsonCursor();
  readonly #inner = new JsonCursor();
  readonly #arrays = new Set<string>();
  /** The member whose array is open. */
  #array?: string;
  #isFirst = true;
  #isClosed = false;
  #line = 1;
  #nodes = 0;
  /** The positions of nodes without ids, by their `name`, which D3's links may use instead. */
  readonly #positions = new Map<string, string>();
  /** The member that names a node: `id`, or for graphology `key`. Without one, as in older D3, links name nodes by position. */
  #idMember?: string;

  constructor(private readonly elements: ElementCollector) {}

  /** The position of the last comma between the items of an outer array, or 0. */
  cut(bytes: Uint8Array): number {
    let isInArray = this.#array !== undefined;
    let depth = isInArray ? 2 : 0;
    let end = 0;
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (++depth === 2) isInArray = byte === OPEN_BRACKET;
      } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--;
      else if (byte === COMMA && depth === 2 && isInArray) end = at;
    }
    return end;
  }

  parse({ bytes, line }: TextBlock): void {
    const cursor = this.#cursor.reset(bytes, 0, bytes.length);
    let counted = 0;
    const findLine = () => {
      cursor.peek();
      this.#line += countByte(bytes, counted, cursor.at, LF);
      counted = cursor.at;
      return this.#line;
    };
    this.#line = line;
    try {
      if (!isUtf8(bytes, 0, bytes.length))
        throw new GraphArError('INVALID_VALUE', `the text here or soon after is ${NOT_UTF8}`);
      while (cursor.peek() !== -1) this.#step(findLine);
      findLine();
    } catch (error) {
      throw locate(error, { line: findLine() });
    }
  }

  finish(): void {
    if (!this.#isClosed) throw new GraphArError('INVALID_VALUE', 'the JSON is cut off', { line: this.#line });
    if (!['nodes', ...EDGE_ARRAYS].some((name) => this.#arrays.has(name))) throw notNodeLink();
  }

  #step(findLine: () => number): void {
    const [cursor, isFirst] = [this.#cursor, this.#isFirst];
    this.#isFirst = false;
    if (this.#isClosed) throw notNodeLink();
    if (this.#array === undefined) {
      if (cursor.nextKey(isFirst)) this.#member(lastText(cursor));
      else this.#isClosed = true;
    } else if (!cursor.nextItem(isFirst)) this.#array = undefined;
    else if (this.#array === 'nodes') this.#node(findLine());
    else if (EDGE_ARRAYS.includes(this.#array)) this.#edge(findLine());
    else this.elements.setOnGraph(this.#array, readValue(cursor)?.text ?? '');
  }

  #member(name: string): void {
    const [elements, cursor] = [this.elements, this.#cursor];
    const first = cursor.peek();
    if (first === OPEN_BRACKET) {
      if (name === 'adjacency') throw notNodeLink();
      this.#arrays.add(name);
      this.#array = name;
      this.#isFirst = true;
    } else if (['nodes', ...EDGE_ARRAYS].includes(name)) throw notNodeLink();
    else if (first === OPEN_BRACE && (name === 'graph' || name === 'attributes'))
      forEachMember(cursor, (key) => elements.setOnGraph(key, readValue(cursor)?.text ?? ''));
    else if (first === OPEN_BRACE && name === 'options') {
      forEachMember(cursor, (key) => {
        if (readValue(cursor)?.text === 'undirected' && key === 'type') elements.directed = false;
      });
    } else if (name === 'directed') elements.directed = readValue(cursor)?.text !== 'false';
    else if (name === 'multigraph') readValue(cursor);
    else elements.setOnGraph(name, readValue(cursor)?.text ?? '');
  }

  #node(line: number): void {
    const node = this.#element(line);
    if (this.#nodes === 0) this.#idMember = ['id', 'key'].find((name) => node.values.has(name));
    if (this.#idMember) moveId(node, this.#idMember, OWN_ID);
    else this.#number(node);
    this.#nodes++;
    if (this.#idMember === 'key') this.#liftAttributes(node);
    this.elements.addVertex(node);
  }

  #number(node: GraphElement): void {
    const [position, name] = [String(this.#nodes), node.values.get('name')?.text];
    node.set(OWN_ID, position, 'int53');
    // A name that two nodes have leads to neither.
    if (name !== undefined)
      this.#positions.set(name, this.#positions.has(name) ? `${name} (not unique)` : position);
  }

  #moveEnd(edge: GraphElement, member: string, column: string): void {
    const end = edge.values.get(member);
    const position = end?.type === 'string' && this.#positions.get(end.text);
    if (position) edge.values.set(member, { text: position, type: 'int53' });
    moveId(edge, member, column);
  }

  #edge(line: number): void {
    const edge = this.#element(line);
    this.#moveEnd(edge, 'source', SOURCE);
    this.#moveEnd(edge, 'target', TARGET);
    const isNested =
      edge.values.get('attributes')?.text[0] === '{' || edge.values.get('key')?.type === 'string';
    // Where the edges come before the nodes, only their own shape tells that they are graphology's.
    if (this.#nodes === 0 ? isNested : this.#idMember === 'key') {
      if (edge.take('undirected') === 'true') edge.directed = false;
      const key = edge.take('key');
      if (key !== undefined && !GENERATED_KEY.test(key)) edge.set(OWN_ID, key, 'string');
      this.#liftAttributes(edge);
    }
    this.elements.addEdge(edge);
  }

  #element(line: number): GraphElement {
    const element = new GraphElement(line);
    setMembers(element, this.#cursor);
    return element;
  }

  /** graphology has an element's attributes in an object of their own. */
  #liftAttributes(element: GraphElement): void {
    const bytes = encodeText(element.take('attributes') ?? '{}');
    setMembers(element, this.#inner.reset(bytes, 0, bytes.length));
  }
}

function setMembers(element: GraphElement, cursor: JsonCursor): void {
  forEachMember(cursor, (name) => {
    if (name.startsWith('\0'))
      throw new GraphArError('UNSUPPORTED', 'a name starts with NUL', { column: name });
    const value = readValue(cursor);
    if (value) element.set(name, value.text, value.type);
  });
}

/** `visit` must read the member's value. */
function forEachMember(cursor: JsonCursor, visit: (name: string) => void): void {
  for (let isFirst = true; cursor.nextKey(isFirst); isFirst = false) visit(lastText(cursor));
}

/** Gives nothing for null. */
function readValue(cursor: JsonCursor): AttributeValue | undefined {
  const kind = cursor.value();
  if (kind === 'null') return undefined;
  if (kind !== 'array') return { text: lastText(cursor), type: scalarType(kind, cursor) };
  let type: Guess = 'null';
  items.reset(cursor.text, cursor.start, cursor.end);
  for (let isFirst = true; items.nextItem(isFirst); isFirst = false)
    type = commonType(type, scalarType(items.value(), items));
  return { text: lastText(cursor), type: listGuess(type) };
}

/** Objects, nested arrays and numbers that no type holds are kept as their text. */
function scalarType(kind: JsonKind, { text, start, end }: JsonCursor): Guess {
  if (kind !== 'number') return kind === 'null' || kind === 'bool' ? kind : 'string';
  const guess = numbers.guess(text, start, end);
  return guess === 'int32' ? 'int53' : guess;
}

function lastText({ text, start, end }: JsonCursor): string {
  return decodeText(text, start, end);
}

function moveId(element: GraphElement, member: string, column: string): void {
  const id = element.values.get(member);
  if (!id) throw new GraphArError('NULL_KEY', `${quote(member)} is missing or null`);
  element.take(member);
  // Python's tuples are arrays here, and their blanks depend on how the file is indented.
  const text = id.type.startsWith('list<') ? id.text.replace(/("(?:[^"\\]|\\.)*")|\s+/g, '$1') : id.text;
  // pandas turns whole numbers into `1.0` on one side only, and to Python and JavaScript that is the same id.
  if (id.type === 'double' && /^-?\d+\.0+$/.test(text)) element.set(column, text.split('.')[0], 'int53');
  else element.set(column, text, id.type);
}

function notNodeLink(): GraphArError {
  const reason =
    'this is not node-link JSON, which is one object with the arrays "nodes" and "edges" or "links"; ' +
    'tables go with --vertices or --edges';
  return new GraphArError('UNSUPPORTED', reason);
}
