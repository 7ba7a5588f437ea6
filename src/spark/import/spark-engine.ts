import { GraphArError, quote } from '../../errors.js';
import type { Source } from '../../formats/index.js';
import type { EndRouter, Feed, ImportOptions, Route, Router } from '../../import/index.js';
import {
  type Finding,
  KEY_COLUMN,
  nameOf,
  type OpenSource,
  Planner,
  type Survey,
} from '../../import/index.js';
import { KeyIndex, type KeyTable } from '../../index/index.js';
import { LABEL } from '../../info/index.js';
import type { Cluster } from '../job/cluster.js';
import type { Check, Rows, SqlColumn } from '../job/rows.js';
import { invalid } from '../job/sieve.js';
import { literal } from '../sql.js';
import { canonicalText } from '../values/spell.js';
import type { SparkTable } from './table.js';

/** As in a local run. */
const MAX_ROUTES = 100_000;
const SIDES = ['src', 'dst'] as const;

const sql = (text: string | null | undefined) => (typeof text === 'string' ? literal(text, 'spark') : 'NULL');

interface Surveyed extends Required<Route> {
  readonly [filled: `filled${number}`]: boolean;
}

/** Plans as a local run does, with every pass over a whole table made by Spark; and reads the plan's feeds. */
export class SparkPlanner extends Planner {
  readonly #tables: Map<Source, SparkTable>;
  /** The keys stay on the cluster: an empty table stands for the feeds that have them. */
  readonly #keyFeeds = new Map<KeyTable, readonly Feed[]>();
  readonly #routes = new Map<Source, Route[]>();

  constructor(
    private readonly cluster: Cluster,
    options: ImportOptions,
    open: (...asked: Parameters<OpenSource>) => Promise<SparkTable>,
  ) {
    const tables = new Map<Source, SparkTable>();
    super(options, async (...asked) => {
      const table = await open(...asked);
      tables.set(table.source, table);
      return table.source;
    });
    this.#tables = tables;
  }

  override async keys(_: string, feeds: readonly Feed[]): Promise<KeyTable> {
    const { table } = new KeyIndex('string');
    this.#keyFeeds.set(table, feeds);
    return table;
  }

  override async survey({ source, router, routing, watched }: Survey): Promise<Finding[]> {
    const others = watched.map((at) => ({ at, name: `#${at}`, type: 'string' }) as const);
    const rows = await this.#routed(await this.#table(source).read([...routing, ...others]), router);
    const filled = others.map(
      ({ name }, at) => `, count(${rows.columns.get(name)?.value}) > 0 AS filled${at}`,
    );
    const found = await this.cluster.ask<Surveyed>(
      { stage: 'scan', subject: nameOf(source) },
      `SELECT cell, srcType, dstType, min(position) AS position${filled.join('')} FROM (${rows.select}) WHERE NOT ${anyOf(rows.checks.filter(({ fault }) => fault !== ambiguous))} GROUP BY cell, srcType, dstType ORDER BY position LIMIT ${MAX_ROUTES + 1}`,
    );
    if (found.length > MAX_ROUTES)
      throw new GraphArError(
        'LIMIT_EXCEEDED',
        `the file has more than ${MAX_ROUTES} different labels or types`,
        { file: nameOf(source) },
      );
    const findings = found.map(({ cell, srcType, dstType, ...row }) => ({
      route: { cell, srcType: srcType ?? undefined, dstType: dstType ?? undefined },
      filled: new Set(watched.filter((_, at) => row[`filled${at}`])),
    }));
    this.#routes.set(source, [...(this.#routes.get(source) ?? []), ...findings.map(({ route }) => route)]);
    return findings;
  }

  /** The rows that a feed gives to its type. */
  async read(feed: Feed): Promise<Rows> {
    const { source, selection } = feed;
    if (feed.beside?.length) {
      const reason = 'Spark cannot join sources by position; join them on their key in a query';
      throw new GraphArError('UNSUPPORTED', reason, { file: nameOf(source) });
    }
    const all = await this.#table(source).read(feed.columns);
    const columns = new Map(all.columns).set(LABEL, labelsOf(feed, all.columns.get(LABEL)));
    if (!selection) return { ...all, columns };
    const rows = await this.#routed(all, selection.router);
    // A table may change after it is surveyed, and no feed would take a row of a new kind.
    const isNew = `NOT ${isAmong(this.#routes.get(source) ?? [])}`;
    const checks = [...rows.checks, { when: isNew, fault: invalid('the input changed while it was read') }];
    const wanted = [isAmong(selection.routes), ...(selection.reportsFaults ? [anyOf(checks)] : [])];
    return {
      ...rows,
      columns,
      checks,
      select: `SELECT * FROM (${rows.select}) WHERE ${wanted.join(' OR ')}`,
    };
  }

  /** Adds each row's route, as `cell`, `srcType` and `dstType`. */
  async #routed(rows: Rows, router: Router): Promise<Rows> {
    const [checks, values, joins] = [
      [...rows.checks],
      [`${textOf(rows, router.column)} AS cell`],
      [] as string[],
    ];
    for (const side of SIDES) {
      const end = router[side];
      if (!end) {
        values.push(`CAST(NULL AS STRING) AS ${side}Type`);
        continue;
      }
      const { column } = end;
      const value = textOf(rows, column);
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
    return {
      ...rows,
      checks,
      select: `SELECT *, ${values.join(', ')} FROM (${rows.select})${joins.join('')}`,
    };
  }

  /** A query for the `key`, as text, and the `type` of each vertex that an end may be. A source is read once. */
  async #typedKeys({ keys }: EndRouter): Promise<string> {
    const bySource = new Map<string, { type: string; feed: Feed }[]>();
    for (const [type, table] of keys) {
      for (const feed of this.#keyFeeds.get(table) ?? []) {
        const reading = JSON.stringify([[...this.#tables.keys()].indexOf(feed.source), feed.columns]);
        bySource.set(reading, [...(bySource.get(reading) ?? []), { type, feed }]);
      }
    }
    const selects = ['SELECT CAST(NULL AS STRING) AS key, CAST(NULL AS STRING) AS type WHERE false'];
    for (const shares of bySource.values()) {
      const { source, columns, selection } = shares[0].feed;
      const rows = await this.#routed(await this.#table(source).read(columns), selection?.router ?? {});
      const types = shares.map(
        ({ type, feed }) =>
          `if(${feed.selection ? isAmong(feed.selection.routes) : true}, ${sql(type)}, NULL)`,
      );
      selects.push(
        `SELECT ${textOf(rows, KEY_COLUMN)}, explode(array_compact(array(${types.join(', ')}))) FROM (${rows.select})`,
      );
    }
    return selects.join('\nUNION ALL ');
  }

  #table(source: Source): SparkTable {
    return this.#tables.get(source) as SparkTable;
  }
}

const ambiguous: Check['fault'] = (place) => {
  const [value, ...types]: string[] = JSON.parse(place.value ?? '[]');
  const reason = `both ${types.map(quote).join(' and ')} have a vertex with this key; name the types of the ends, as in --edges SRC:EDGE:DST=FILE`;
  return new GraphArError('AMBIGUOUS_INPUT', reason, { ...place, value });
};

function labelsOf({ labels = [], typeLabel }: Feed, column: SqlColumn | undefined): SqlColumn {
  const type = 'list<string>';
  if (!column) return { value: `CAST(array(${labels.map(sql).join(', ')}) AS ARRAY<STRING>)`, type };
  const list =
    column.type === type ? column.value : `split(${canonicalText(column.value, column.type)}, ';')`;
  return { value: typeLabel === undefined ? list : `array_remove(${list}, ${sql(typeLabel)})`, type };
}

function textOf({ columns }: Rows, name: string | undefined): string {
  const column = name === undefined ? undefined : columns.get(name);
  return column ? canonicalText(column.value, column.type) : 'CAST(NULL AS STRING)';
}

function isAmong(routes: readonly Route[]): string {
  const wanted = routes.map(
    ({ cell, srcType, dstType }) => `(${[cell, srcType, dstType].map((text) => sql(text ?? '')).join(', ')})`,
  );
  // An empty cell is as good as a null one, and no type has an empty name.
  const route = ['cell', 'srcType', 'dstType'].map((name) => `coalesce(${name}, '')`);
  return routes.length === 0 ? 'false' : `(${route.join(', ')}) IN (${wanted.join(', ')})`;
}

function anyOf(checks: readonly Check[]): string {
  return `coalesce(${checks.map(({ when }) => `(${when})`).join(' OR ') || 'false'}, false)`;
}
