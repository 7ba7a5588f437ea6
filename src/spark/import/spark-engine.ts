import { GraphArError } from '../../errors.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import type {
  Classifier,
  EndTypeLookup,
  FirstRows,
  FoundKind,
  ImportEngine,
  ImportOptions,
  ImportPlan,
  KindQuery,
  RowKind,
  SourceMapping,
} from '../../import/index.js';
import {
  ambiguousEnd,
  checkKindCount,
  KEY_COLUMN,
  MAX_KINDS,
  readFirstRows,
  SAMPLED_ROWS,
  sourceName,
} from '../../import/index.js';
import { LABEL } from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import { literal } from '../../sql/index.js';
import type { Destination, WriteReport } from '../../writer/index.js';
import type { Cluster } from '../job/cluster.js';
import { invalid } from '../job/row-checker.js';
import type { Check, SparkEdges, SparkTable, SparkVertices, SqlColumn, SqlRows } from '../job/rows.js';
import { writeOnSpark } from '../job/write-graph.js';
import { castValue } from '../values/cast.js';
import { canonicalText } from '../values/spell.js';
import { openFiles, openRelation, type SparkRelation } from './open-table.js';
import { respelled } from './respell.js';

const SIDES = ['src', 'dst'] as const;

const sql = (text: string | null | undefined) => (typeof text === 'string' ? literal(text) : 'NULL');

interface KindRow extends Required<RowKind> {
  readonly [filled: `filled${number}`]: boolean;
}

/** Has a cluster make every pass over a whole table, and produce the chunks. */
export class SparkEngine implements ImportEngine {
  readonly isLocal = false;
  readonly #tables = new Map<Source, SparkTable>();
  readonly #kinds = new Map<Source, RowKind[]>();

  constructor(
    private readonly cluster: Cluster,
    private readonly options: ImportOptions,
    /** The tables and queries of the input, by the paths that were made up for them. */
    private readonly relations: ReadonlyMap<string, SparkRelation>,
  ) {}

  async open(...[paths, options, , store]: Parameters<ImportEngine['open']>): Promise<Source> {
    const relation = this.relations.get(paths[0]);
    const table = await (relation
      ? openRelation(this.cluster, relation)
      : openFiles(this.cluster, paths, options, store));
    this.#tables.set(table.source, table);
    return table.source;
  }

  async firstRows(source: Source, positions: readonly number[]): Promise<FirstRows> {
    const table = this.#table(source);
    const { local } = table;
    // Files are sampled as in a local run, so that both choose alike. Only the cluster sees a late JSON key.
    if (local) {
      const known = positions.filter((at) => at < local.header.length);
      const cells = await readFirstRows(local, known);
      return positions.map((at) => cells[known.indexOf(at)] ?? []);
    }
    const rows = await table.read(positions.map((at) => ({ at, name: `#${at}`, type: 'string' })));
    const texts = positions.map((at) => `${columnText(rows, `#${at}`)} AS cell${at}`);
    const found = await this.cluster.ask<Record<string, string | null>>(
      { stage: 'infer', subject: sourceName(source) },
      `SELECT ${texts.join(', ')} FROM (${rows.select}) LIMIT ${SAMPLED_ROWS + 1}`,
    );
    return positions.map((at) => found.map((row) => row[`cell${at}`] ?? null));
  }

  async holdsIntegers(source: Source, column: SourceColumn): Promise<boolean> {
    const rows = await this.#table(source).read([column]);
    const { value, type } = rows.columns.get(column.name) as SqlColumn;
    const isOther = `${value} IS NOT NULL AND ${castValue(value, type, { name: column.name, type: 'int64' })} IS NULL`;
    const misfits = rows.checks.filter((check) => check.column !== undefined);
    const found = await this.cluster.ask(
      { stage: 'scan', subject: sourceName(source) },
      `SELECT position FROM (${rows.select}) WHERE (${isOther}) OR ${anyOf(misfits)} LIMIT 1`,
    );
    return found.length === 0;
  }

  async findKinds({ source, classifier, columns, optional }: KindQuery): Promise<FoundKind[]> {
    const others = optional.map((at) => ({ at, name: `#${at}`, type: 'string' }) as const);
    const rows = await this.#classified(await this.#table(source).read([...columns, ...others]), classifier);
    const filled = others.map(
      ({ name }, at) => `, count(${rows.columns.get(name)?.value}) > 0 AS filled${at}`,
    );
    const found = await this.cluster.ask<KindRow>(
      { stage: 'scan', subject: sourceName(source) },
      `SELECT cell, srcType, dstType, min(position) AS position${filled.join('')} FROM (${rows.select}) WHERE NOT ${anyOf(rows.checks.filter(({ fault }) => fault !== ambiguous))} GROUP BY cell, srcType, dstType ORDER BY position LIMIT ${MAX_KINDS + 1}`,
    );
    checkKindCount(found.length, source);
    const kinds = found.map(({ cell, srcType, dstType, ...row }) => ({
      kind: { cell, srcType: srcType ?? undefined, dstType: dstType ?? undefined },
      filled: new Set(optional.filter((_, at) => row[`filled${at}`])),
    }));
    this.#kinds.set(source, [...(this.#kinds.get(source) ?? []), ...kinds.map(({ kind }) => kind)]);
    return kinds;
  }

  async write({ graph, ...plan }: ImportPlan, destination: Destination): Promise<WriteReport> {
    const read = (mappings: readonly SourceMapping[]) =>
      mapAll(mappings, (one) => this.#read(one), { count: 1 });
    const [vertices, edges] = [[] as SparkVertices[], [] as SparkEdges[]];
    for (const [at, one] of plan.vertices.entries())
      vertices.push({ info: graph.vertices[at], rows: await read(one.mappings) });
    for (const [at, one] of plan.edges.entries())
      edges.push({ ...one, info: graph.edges[at], rows: await read(one.mappings) });
    return writeOnSpark(
      this.cluster,
      destination,
      { vertices, edges },
      { ...this.options, operation: 'import' },
    );
  }

  async #read(mapping: SourceMapping): Promise<SqlRows> {
    const { source, selection } = mapping;
    if (mapping.beside?.length) {
      const reason = 'Spark cannot join sources by position; join them on their key in a query';
      throw new GraphArError('UNSUPPORTED', reason, { file: sourceName(source) });
    }
    const all = respelled(await this.#table(source).read(mapping.columns), mapping);
    const columns = new Map(all.columns).set(LABEL, labelsToStore(mapping, all.columns.get(LABEL)));
    if (!selection) return { ...all, columns };
    const rows = await this.#classified(all, selection.classifier);
    // A table may change after its kinds are found. A row of a new kind would then be left out without a word.
    const isNew = `NOT ${isAmong(this.#kinds.get(source) ?? [])}`;
    const checks = [...rows.checks, { when: isNew, fault: invalid('the input changed while it was read') }];
    const wanted = [isAmong(selection.kinds), ...(selection.reportsFaults ? [anyOf(checks)] : [])];
    const select = `SELECT * FROM (${rows.select}) WHERE ${wanted.join(' OR ')}`;
    return { ...rows, columns, checks, select };
  }

  /** Adds each row's kind, as `cell`, `srcType` and `dstType`. */
  async #classified(rows: SqlRows, classifier: Classifier): Promise<SqlRows> {
    const checks = [...rows.checks];
    const values = [`${columnText(rows, classifier.column)} AS cell`];
    const joins: string[] = [];
    for (const side of SIDES) {
      const end = classifier[side];
      if (!end) {
        values.push(`CAST(NULL AS STRING) AS ${side}Type`);
        continue;
      }
      const { column } = end;
      const value = columnText(rows, column);
      const types = `SELECT key AS ${side}_text, min(type) AS ${side}_first, max(type) AS ${side}_last FROM (${await this.#typedKeys(end)}) GROUP BY key`;
      joins.push(`\nLEFT JOIN (${types}) ON ${value} = ${side}_text`);
      values.push(`coalesce(${side}_first, ${sql(end.otherwise)}) AS ${side}Type`);
      checks.push(
        {
          when: `${side}_first <> ${side}_last`,
          column,
          value: `to_json(array(${value}, ${side}_first, ${side}_last))`,
          fault: ambiguous,
        },
        { when: `${value} IS NULL`, column, fault: 'NULL_KEY' },
        { when: `${side}Type IS NULL`, column, value, fault: 'MISSING_ENDPOINT' },
      );
    }
    const select = `SELECT *, ${values.join(', ')} FROM (${rows.select})${joins.join('')}`;
    return { ...rows, checks, select };
  }

  /** A query for the `key`, as text, and the `type` of each vertex that an end may be. A source is read once. */
  async #typedKeys({ keys }: EndTypeLookup): Promise<string> {
    const bySource = new Map<string, { type: string; mapping: SourceMapping }[]>();
    for (const [type, { mappings }] of keys) {
      for (const mapping of mappings) {
        const reading = JSON.stringify([[...this.#tables.keys()].indexOf(mapping.source), mapping.columns]);
        bySource.set(reading, [...(bySource.get(reading) ?? []), { type, mapping }]);
      }
    }
    const selects = ['SELECT CAST(NULL AS STRING) AS key, CAST(NULL AS STRING) AS type WHERE false'];
    for (const group of bySource.values()) {
      const { source, columns, selection } = group[0].mapping;
      const rows = await this.#classified(
        await this.#table(source).read(columns),
        selection?.classifier ?? {},
      );
      const types = group.map(
        ({ type, mapping }) =>
          `if(${mapping.selection ? isAmong(mapping.selection.kinds) : true}, ${sql(type)}, NULL)`,
      );
      selects.push(
        `SELECT ${columnText(rows, KEY_COLUMN)}, explode(array_compact(array(${types.join(', ')}))) FROM (${rows.select})`,
      );
    }
    return selects.join('\nUNION ALL ');
  }

  #table(source: Source): SparkTable {
    const table = this.#tables.get(source);
    if (table) return table;
    const reason = `Spark cannot read this kind of file (${source.description}); import it without --spark`;
    throw new GraphArError('UNSUPPORTED', reason, { file: sourceName(source) });
  }
}

const ambiguous: Check['fault'] = (place) => {
  const [value, ...types]: string[] = JSON.parse(place.value ?? '[]');
  return ambiguousEnd(types, { ...place, value });
};

function labelsToStore({ labels = [], typeLabel }: SourceMapping, column: SqlColumn | undefined): SqlColumn {
  const type = 'list<string>';
  if (!column) return { value: `CAST(array(${labels.map(sql).join(', ')}) AS ARRAY<STRING>)`, type };
  const list =
    column.type === type ? column.value : `split(${canonicalText(column.value, column.type)}, ';')`;
  return { value: typeLabel === undefined ? list : `array_remove(${list}, ${sql(typeLabel)})`, type };
}

function columnText({ columns }: SqlRows, name: string | undefined): string {
  const column = name === undefined ? undefined : columns.get(name);
  return column ? canonicalText(column.value, column.type) : 'CAST(NULL AS STRING)';
}

function isAmong(kinds: readonly RowKind[]): string {
  const wanted = kinds.map(
    ({ cell, srcType, dstType }) => `(${[cell, srcType, dstType].map((text) => sql(text ?? '')).join(', ')})`,
  );
  // IN never matches a null, so null is compared as the empty string, which is not the name of any type.
  const kind = ['cell', 'srcType', 'dstType'].map((name) => `coalesce(${name}, '')`);
  return kinds.length === 0 ? 'false' : `(${kind.join(', ')}) IN (${wanted.join(', ')})`;
}

function anyOf(checks: readonly Check[]): string {
  return `coalesce(${checks.map(({ when }) => `(${when})`).join(' OR ') || 'false'}, false)`;
}
