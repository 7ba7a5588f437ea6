// The vertices and edges of a file, in any order, gathered by type. A format's reader only parses, and hands them here.
import { type Guess, PIECE_BYTES } from '../../../column/index.js';
import { GraphArError, quote } from '../../../errors.js';
import { LABEL } from '../../../info/index.js';
import type { Context } from '../../../runtime/index.js';
import { type ByteStream, checkColumnCount } from '../../../text/index.js';
import { BatchKeeper } from '../batch-keeper.js';
import { SEPARATOR } from '../joined-lists.js';
import type { TextFile } from '../text/text-file.js';
import {
  EDGE_TYPE,
  parseStatedSchema,
  SCHEMA_ATTRIBUTE,
  type StatedSchema,
  VERTEX_TYPE,
} from './stated-schema.js';
import { OWN_ID, type TextRows, TextRowsBuilder } from './text-rows.js';

export const [DEFAULT_VERTEX_TYPE, DEFAULT_EDGE_TYPE] = ['node', 'edge'];
const MAX_TYPES = 1000;
const SHOWN_NAMES = 20;

export interface AttributeValue {
  /** A list is a JSON array. */
  readonly text: string;
  readonly type: Guess;
}

/** A vertex or an edge. Its values are its attributes, `OWN_ID`, and for an edge `SOURCE` and `TARGET`. */
export class GraphElement {
  readonly values = new Map<string, AttributeValue>();
  /** Absent where the edge has the direction of the graph. */
  directed: boolean | undefined = undefined;

  constructor(readonly line: number) {}

  set(name: string, text: string, type: Guess): void {
    if (name === '')
      throw new GraphArError('INVALID_VALUE', 'an attribute has an empty name; give it one', { value: text });
    const earlier = this.values.get(name);
    if (earlier && earlier.text !== text)
      throw new GraphArError('INVALID_VALUE', 'it is given twice', { column: name, value: text });
    this.values.set(name, { text, type });
  }

  /** Sets what the format itself defines. It gives way to a user's attribute of the same name. */
  setBeside(name: string, text: string, type: Guess): void {
    const isTaken = (this.values.get(name)?.text ?? text) !== text;
    if (isTaken) this.setBeside(`_${name}`, text, type);
    else if (!this.values.has(name)) this.set(name, text, type);
  }

  /** Removes a value, and gives its text. */
  take(name: string): string | undefined {
    const value = this.values.get(name);
    if (value) this.values.delete(name);
    return value?.text;
  }
}

export interface CollectedEdges {
  readonly edgeType: string;
  readonly directed: boolean;
  readonly rows: TextRows;
}

export interface CollectedGraph {
  readonly file: string;
  readonly vertices: ReadonlyMap<string, TextRows>;
  readonly labels: ReadonlyMap<string, ReadonlySet<string>>;
  readonly edges: readonly CollectedEdges[];
  readonly impliedOnEdges: ReadonlyMap<string, string>;
  readonly stated?: StatedSchema;
  readonly keeper: BatchKeeper;
}

export class ElementCollector {
  /** The direction of the edges that state none. It may be set after they are added. */
  directed = true;
  /** What an edge has in place of an attribute that it lacks, if others of its type have it. */
  readonly impliedOnEdges = new Map<string, string>();
  readonly #vertices = new Map<string, TextRowsBuilder>();
  readonly #labels = new Map<string, Set<string>>();
  readonly #edges = new Map<boolean | undefined, Map<string, TextRowsBuilder>>(
    [undefined, true, false].map((directed) => [directed, new Map()]),
  );
  readonly #leftOut = new Set<string>();
  readonly #warned = new Set<string>();
  readonly #keeper: BatchKeeper;
  #stated?: StatedSchema;
  #rows = 0;
  #fraction = 0;
  #unflushedBytes = 0;

  constructor(
    private readonly source: TextFile,
    private readonly context: Context,
  ) {
    this.#keeper = new BatchKeeper(context);
  }

  /** The file's text, in UTF-8. */
  text(): ByteStream {
    return this.source.stream(0, (position) => {
      this.#fraction = position / this.source.file.size;
    });
  }

  addVertex(vertex: GraphElement): void {
    const type = vertex.take(VERTEX_TYPE) || DEFAULT_VERTEX_TYPE;
    const given = vertex.values.get(LABEL);
    if (given) {
      const text: string = given.type.startsWith('list<')
        ? JSON.parse(given.text).join(SEPARATOR)
        : given.text;
      const labels = this.#labels.get(type) ?? new Set();
      for (const label of text.split(SEPARATOR)) if (label) labels.add(label);
      checkColumnCount(labels.size);
      this.#labels.set(type, labels);
      vertex.values.set(LABEL, { text, type: 'string' });
    }
    this.#add(this.#vertices, type, vertex);
  }

  addEdge(edge: GraphElement): void {
    const types = this.#edges.get(edge.directed) as Map<string, TextRowsBuilder>;
    this.#add(types, edge.take(EDGE_TYPE) || DEFAULT_EDGE_TYPE, edge);
  }

  /** An archive has no place for a value of the whole graph. */
  setOnGraph(name: string, text: string): void {
    if (name === SCHEMA_ATTRIBUTE) this.#stated = parseStatedSchema(text);
    else if (!/^\s*(\{\s*\}|\[\s*\]|null)?\s*$/.test(text)) this.leaveOut(`the graph's ${quote(name)}`);
  }

  /** Notes something that the archive will lack, for one warning at the end. */
  leaveOut(what: string): void {
    if (this.#leftOut.size <= SHOWN_NAMES) this.#leftOut.add(what);
  }

  warnOnce(reason: string): void {
    if (!this.#warned.has(reason)) this.context.warn(`${this.source.file.name}: ${reason}`);
    this.#warned.add(reason);
  }

  /** A reader calls it between elements, with the bytes that it has parsed since the last call. */
  async advance(bytes: number): Promise<void> {
    this.context.report({ stage: 'parse', rows: this.#rows, fraction: this.#fraction });
    this.#unflushedBytes += bytes;
    if (this.#unflushedBytes >= PIECE_BYTES / 2) await this.#flush();
  }

  async finish(): Promise<CollectedGraph> {
    await this.#flush();
    const leftOut = [...this.#leftOut].map((what, at) => (at < SHOWN_NAMES ? what : 'and more'));
    if (leftOut.length > 0) this.warnOnce(`an archive has no place for these: ${leftOut.join(', ')}`);
    const edges = [...this.#edges].flatMap(([directed = this.directed, types]) =>
      [...types].map(([edgeType, rows]) => ({ edgeType, directed, rows })),
    );
    const [file, vertices, labels] = [this.source.file.name, this.#vertices, this.#labels];
    const { impliedOnEdges } = this;
    return { file, vertices, labels, edges, impliedOnEdges, stated: this.#stated, keeper: this.#keeper };
  }

  #add(types: Map<string, TextRowsBuilder>, type: string, { values, line }: GraphElement): void {
    let rows = types.get(type);
    if (!rows) {
      rows = new TextRowsBuilder();
      checkTypeCount(types.set(type, rows).size);
    }
    for (const [name, value] of values) rows.set(name, value.text, value.type);
    rows.endRow(line);
    this.#rows++;
  }

  async #flush(): Promise<void> {
    this.#unflushedBytes = 0;
    for (const types of [this.#vertices, ...this.#edges.values()])
      for (const rows of types.values()) await rows.flush(this.#keeper);
  }
}

export function checkTypeCount(count: number): void {
  if (count > MAX_TYPES)
    throw new GraphArError('LIMIT_EXCEEDED', `a file can hold at most ${MAX_TYPES} types`);
}

/** An element whose id is text that may spell a number, as in XML. */
export function elementWithId(line: number, id: string | undefined): GraphElement {
  const element = new GraphElement(line);
  if (id !== undefined) element.set(OWN_ID, id, 'int64');
  return element;
}
