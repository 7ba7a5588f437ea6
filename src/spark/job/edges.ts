import type { Field } from '../../column/index.js';
import type { EndpointPolicy } from '../../index/index.js';
import { type EdgeInfo, edgeName, fieldsOf } from '../../info/index.js';
import type { Endpoint } from '../../writer/index.js';
import { CheckedRows } from './checked-rows.js';
import { orcFields } from './refusals.js';
import { SqlRowChecker } from './row-checker.js';
import type { SparkEdges, SqlRows } from './rows.js';
import type { JobVertices } from './vertices.js';
import type { WorkFolder } from './work-folder.js';

export type EndSide = 'src' | 'dst';

interface JobEnd extends Endpoint {
  readonly side: EndSide;
  readonly vertices?: JobVertices;
}

type KeyedJobEnd = JobEnd & { readonly key: string; readonly vertices: JobVertices };

const NO_ROWS: SqlRows = {
  select: 'SELECT 0 AS piece, 0L AS position WHERE false',
  columns: new Map(),
  checks: [],
  place: () => ({}),
};

/** One edge type during a job: checks its edges, and turns their ends into ids. */
export class JobEdges {
  readonly info: EdgeInfo;
  readonly fields: Field[];
  /** It is known once the lists are written. */
  count = 0;
  skipped = 0;
  /** After `load`, a FROM clause that gives `piece`, `position`, `src`, `dst`, and property `j` as `c<j>`. */
  view = '';
  readonly #ends: JobEnd[];
  readonly #creates: boolean;

  constructor(
    private readonly input: SparkEdges,
    vertices: readonly JobVertices[],
    private readonly policy: EndpointPolicy = 'error',
  ) {
    const { info } = input;
    this.info = info;
    this.fields = fieldsOf(info);
    this.#ends = [
      { ...input.src, side: 'src', vertices: vertices.find((one) => one.info.type === info.srcType) },
      { ...input.dst, side: 'dst', vertices: vertices.find((one) => one.info.type === info.dstType) },
    ];
    this.#creates = policy === 'create' && this.#ends.every(isKeyed);
    // Building the checks refuses an impossible cast before the cluster is reached.
    for (const rows of input.rows) this.#checkerOf(rows);
  }

  /** The vertices at one end, if their number is known. */
  vertexCount(side: EndSide): number | undefined {
    const { vertices, count } = this.#ends[side === 'src' ? 0 : 1];
    return vertices?.count ?? count;
  }

  async load(work: WorkFolder): Promise<void> {
    const step = (stage: string) => ({ stage, subject: edgeName(this.info) });
    const checkers = (this.input.rows.length > 0 ? this.input.rows : [NO_ROWS]).map((rows) =>
      this.#checkerOf(rows),
    );
    const rows = new CheckedRows(this.info.title, checkers);
    const saved = await work.save(step('read'), 'edges', rows.select);
    this.skipped = await rows.check(work.cluster, step('check'), saved, this.policy === 'skip');
    this.view = `(SELECT * FROM ${saved} WHERE fault IS NULL)`;
    if (!this.#creates) return;

    const ends = this.#ends.filter(isKeyed);
    const [src, dst] = ends;
    for (const alike of src.vertices === dst.vertices && src.key === dst.key ? [ends] : [[src], [dst]]) {
      const keys = alike.map(
        ({ side }) =>
          `SELECT ${side} AS key, struct(piece, position, ${side === 'dst'} AS side) AS seen FROM ${saved}`,
      );
      await alike[0].vertices.create(work, alike[0].key, keys.join(' UNION ALL '));
    }
    const properties = this.fields.map((_, at) => `c${at}`);
    const columns = ['piece', 'position', 'src_id AS src', 'dst_id AS dst', ...properties];
    const joins = ends.map((end) => lookUp(end, end.side)).join('');
    this.view = await work.save(step('read'), 'edges', `SELECT ${columns.join(', ')} FROM ${saved}${joins}`);
  }

  /** The outputs `src` and `dst` are ids, or keys if vertices have yet to be created for them. */
  #checkerOf(rows: SqlRows): SqlRowChecker {
    const checker = new SqlRowChecker(rows);
    for (const { side, column, key, vertices } of this.#creates ? this.#ends.filter(isKeyed) : [])
      checker.outputs.push(
        `${checker.cast({ name: column, type: vertices.keyField(key).type }, true)} AS ${side}`,
      );
    checker.castProperties(this.fields, orcFields([this.info]));
    for (const end of this.#creates ? [] : this.#ends)
      checker.outputs.push(`${this.#findId(checker, end)} AS ${end.side}`);
    return checker;
  }

  #findId(checker: SqlRowChecker, end: JobEnd): string {
    const { side, column } = end;
    const reject = (when: string) =>
      checker.checks.push({ when, ...checker.shown(column), fault: 'MISSING_ENDPOINT' });
    if (!isKeyed(end)) {
      const [id, count] = [checker.cast({ name: column, type: 'int64' }, true), this.vertexCount(side)];
      reject(`${id} < 0${count === undefined ? '' : ` OR ${id} >= ${count}`}`);
      return id;
    }
    checker.rejectNullKey(column);
    // A value that the key's type cannot hold comes out null, and so matches no vertex.
    checker.joins.push(
      lookUp(end, checker.tryCast({ name: column, type: end.vertices.keyField(end.key).type })),
    );
    reject(`${side}_id IS NULL`);
    return `${side}_id`;
  }
}

function isKeyed(end: JobEnd): end is KeyedJobEnd {
  return end.key !== undefined && end.vertices !== undefined;
}

/** A join that adds `<side>_id`. */
function lookUp({ side, key, vertices }: KeyedJobEnd, value: string): string {
  const hint = vertices.fitsEveryExecutor(key) ? '/*+ BROADCAST(known) */ ' : '';
  const ids = `SELECT ${hint}key AS ${side}_key, id AS ${side}_id FROM (${vertices.keys(key)}) AS known`;
  return `\nLEFT JOIN (${ids}) ON ${value} = ${side}_key`;
}
