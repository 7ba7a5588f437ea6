import type { Field } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { isKeyType, KEY_TYPES } from '../../index/index.js';
import {
  fieldsOf,
  LABEL,
  labelColumn,
  VERTEX_INDEX,
  type VertexInfo,
  vertexChunkSets,
} from '../../info/index.js';
import { literal, sqlType } from '../../sql/index.js';
import { cannotCreate, keysToCheck, neededBeside, unknownLabel } from '../../writer/index.js';
import { canonicalText } from '../values/spell.js';
import { CheckedRows, type FoundRow, LISTED_ROWS } from './checked-rows.js';
import type { JobChunks } from './chunks.js';
import { numberSavedRows, SEQUENCE, sortAndNumber } from './numbering.js';
import { orcFields } from './refusals.js';
import { invalid, SqlRowChecker } from './row-checker.js';
import type { SparkVertices, SqlRows } from './rows.js';
import type { WorkFolder } from './work-folder.js';

/** Up to this many integer keys are sent to every executor, so that the edges need not be shuffled to meet them. */
const BROADCAST_KEYS = 2 ** 21;

/** One vertex type during a job: gives its vertices ids, finds them by key, and has their chunks written. */
export class JobVertices {
  readonly info: VertexInfo;
  count = 0;
  created = 0;
  readonly #fields: Field[];
  readonly #keys: string[];
  /** The properties and the label flags. Queries call column `j` `c<j>`. */
  readonly #columns: Field[];
  readonly #rows: CheckedRows;
  /** Queries for `row`, which is the id, and the columns. */
  readonly #selects: string[] = [];

  /** `edgeKeys` lists the properties by which edges name these vertices. A bad key type is refused here. */
  constructor(
    private readonly input: SparkVertices,
    edgeKeys: readonly string[],
  ) {
    const { info } = input;
    this.info = info;
    this.#fields = fieldsOf(info);
    this.#keys = [
      ...new Set([
        ...edgeKeys,
        ...keysToCheck(
          input,
          this.#fields.filter(({ type }) => isKeyType(type)),
        ),
      ]),
    ];
    const flags = info.labels.map((label): Field => ({ name: labelColumn(label), type: 'bool' }));
    this.#columns = [...this.#fields, ...flags];
    for (const key of this.#keys) this.keyField(key);
    this.#rows = new CheckedRows(
      info.title,
      input.rows.map((rows) => this.#checkerOf(rows)),
    );
    if (input.rows.length === 0) this.#selects.push(`${this.#keyOnly()} FROM (SELECT 0L AS row) WHERE false`);
  }

  keyField(key: string): Field {
    const field = this.#fields[this.info.properties.indexOf(this.info.getProperty(key))];
    if (isKeyType(field.type)) return field;
    const reason = `a key must be one of ${KEY_TYPES.join(', ')}, not ${field.type}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: this.info.title, column: key });
  }

  /** A query for each vertex's `key` and `id`. */
  keys(key: string): string {
    return `SELECT ${this.#column(key)} AS key, row AS id FROM ${this.#all()}`;
  }

  fitsEveryExecutor(key: string): boolean {
    return this.count <= BROADCAST_KEYS && this.keyField(key).type !== 'string';
  }

  async load(work: WorkFolder): Promise<void> {
    const { rows } = this.input;
    if (rows.length === 0) return;
    const step = (stage: string) => ({ stage, subject: this.info.type });
    const isNumbered = rows.length === 1 && rows[0].isNumbered;
    const { select } = this.#rows;
    const inOrder = rows.some(({ isShuffled }) => isShuffled)
      ? `SELECT * FROM (${select}) DISTRIBUTE BY piece SORT BY piece, position`
      : select;
    const sequenced = `SELECT *, ${isNumbered ? 'position' : SEQUENCE} AS seq FROM (${inOrder})`;
    const saved = await work.save(step('read'), 'vertices', sequenced);
    await this.#rows.check(work.cluster, step('check'), saved);
    for (const key of this.#keys) await this.#checkUnique(work, saved, key);
    const { view, counts } = await numberSavedRows(work, step('number'), saved);
    this.count = counts.get(0) ?? 0;
    this.#selects.push(
      `SELECT ${['row', ...this.#columns.map((_, at) => `c${at}`)].join(', ')} FROM ${view}`,
    );
  }

  /** Adds a vertex for each new `key` of a query, in the order in which they are first `seen`. */
  async create(work: WorkFolder, key: string, ends: string): Promise<void> {
    const step = { stage: 'create', subject: this.info.type };
    const from = `(SELECT key, min(seen) AS seen FROM (${ends}) LEFT ANTI JOIN (${this.keys(key)}) USING (key) GROUP BY key)`;
    const sorting = { columns: ['key'], from, by: ['seen'] };
    const { view, counts } = await sortAndNumber(work, step, sorting, { start: this.count });
    const added = counts.get(0) ?? 0;
    const needed = neededBeside(key, this.#fields, this.#keys);
    if (needed && added > 0) {
      const text = canonicalText('key', this.keyField(key).type);
      const [place] = await work.cluster.run<{ value: string }>(
        step,
        `SELECT ${text} AS value FROM ${view} WHERE row = ${this.count}`,
      );
      throw cannotCreate(this.info, needed, place.value);
    }
    this.count += added;
    this.created += added;
    this.#selects.push(`${this.#keyOnly(key)} FROM ${view}`);
  }

  async write(chunks: JobChunks): Promise<void> {
    const rows = {
      view: `(SELECT *, 0L AS part FROM ${this.#all()})`,
      counts: new Map([[0, this.count]]),
      chunkSize: this.info.chunkSize,
    };
    for (const chunkSet of vertexChunkSets(this.info)) {
      const ids = chunkSet.fileFields[0].name === VERTEX_INDEX ? ['row'] : [];
      const values = [...ids, ...chunkSet.fields.map(({ name }) => this.#column(name))];
      await chunks.write({ stage: 'write', subject: this.info.type }, chunkSet, { ...rows, values });
    }
  }

  #checkerOf(rows: SqlRows): SqlRowChecker {
    const checker = new SqlRowChecker(rows);
    checker.castProperties(this.#fields, orcFields([this.info]), this.#keys);
    const labels = this.info.labels.map((label) => literal(label));
    if (labels.length === 0) return checker;
    const { value } = checker.column(LABEL, 'list<string>');
    for (const [at, label] of labels.entries())
      checker.outputs.push(
        `coalesce(array_contains(${value}, ${label}), false) AS c${this.#fields.length + at}`,
      );
    const unknown = `filter(${value}, label -> label NOT IN (${labels.join(', ')}, ''))`;
    checker.checks.push({
      when: `size(${unknown}) > 0`,
      column: LABEL,
      value: `${unknown}[0]`,
      fault: (place) => invalid(unknownLabel(place.value ?? ''))(place),
    });
    return checker;
  }

  async #checkUnique({ cluster }: WorkFolder, saved: string, key: string): Promise<void> {
    const [step, column] = [{ stage: 'check', subject: this.info.type }, this.#column(key)];
    const [{ repeats } = { repeats: 0n }] = await cluster.run<{ repeats: bigint }>(
      step,
      `SELECT count(*) - count(DISTINCT ${column}) AS repeats FROM ${saved}`,
    );
    if (repeats === 0n) return;
    const firsts = `SELECT ${column}, min(struct(piece, position)) AS first FROM ${saved} GROUP BY ${column} HAVING count(*) > 1`;
    const rows = await cluster.run<FoundRow>(
      step,
      `SELECT piece, position, ${canonicalText(column, this.keyField(key).type)} AS value FROM ${saved} JOIN (${firsts}) USING (${column}) WHERE struct(piece, position) > first ORDER BY piece, position LIMIT ${LISTED_ROWS}`,
    );
    const places = rows.map((row) => this.#rows.place(row, key));
    this.#rows.throwKeyFaults('DUPLICATE_KEY', places, Number(repeats));
  }

  /** Selects a vertex that has no label, and no property but `key`. */
  #keyOnly(key?: string): string {
    const columns = this.#columns.map((field, at) => {
      const none = at < this.#fields.length ? `CAST(NULL AS ${sqlType(field)})` : 'false';
      return `${field.name === key ? 'key' : none} AS c${at}`;
    });
    return `SELECT ${['row', ...columns].join(', ')}`;
  }

  #column(name: string): string {
    return `c${this.#columns.findIndex((field) => field.name === name)}`;
  }

  #all(): string {
    return `(${this.#selects.join(' UNION ALL ')})`;
  }
}
