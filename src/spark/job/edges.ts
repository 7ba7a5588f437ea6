import type { Field } from '../../column/index.js';
import type { EndpointPolicy } from '../../index/index.js';
import type { EdgeInfo } from '../../info/index.js';
import { edgeChunkSets, edgeName, fieldsOf } from '../../info/index.js';
import type { Endpoint } from '../../writer/index.js';
import { CheckedRows } from './checked-rows.js';
import type { Rows, SparkEdges } from './rows.js';
import type { Scratch } from './scratch.js';
import { Sieve } from './sieve.js';
import { orcColumns, type Vertices } from './vertices.js';

export type Side = 'src' | 'dst';

interface End extends Endpoint {
  readonly side: Side;
  readonly vertices?: Vertices;
}

type KeyedEnd = End & { readonly key: string; readonly vertices: Vertices };

const NO_ROWS: Rows = {
  select: 'SELECT 0 AS piece, 0L AS position WHERE false',
  columns: new Map(),
  checks: [],
  place: () => ({}),
};

/** One edge type during a job: checks its edges, and turns their ends into ids. */
export class Edges {
  readonly info: EdgeInfo;
  readonly fields: Field[];
  skipped = 0;
  /** Once loaded, a view or a query in brackets for `piece`, `position`, `src`, `dst` and the properties, as `c<j>`. */
  view = '';
  readonly #ends: End[];
  readonly #creates: boolean;

  /** It refuses at once what cannot be done. */
  constructor(
    private readonly input: SparkEdges,
    vertices: ReadonlyMap<string, Vertices>,
    private readonly policy: EndpointPolicy = 'error',
  ) {
    const { info } = input;
    this.info = info;
    this.fields = fieldsOf(info);
    this.#ends = [
      { ...input.src, side: 'src', vertices: vertices.get(info.srcType) },
      { ...input.dst, side: 'dst', vertices: vertices.get(info.dstType) },
    ];
    this.#creates = policy === 'create' && this.#ends.every(isKeyed);
    for (const rows of input.rows) this.#sieve(rows);
  }

  /** The vertices at one end, if their number is known. */
  vertexCount(side: Side): number | undefined {
    const { vertices, count } = this.#ends[side === 'src' ? 0 : 1];
    return vertices?.count ?? count;
  }

  async load(scratch: Scratch): Promise<void> {
    const step = (stage: string) => ({ stage, subject: edgeName(this.info) });
    const sieves = (this.input.rows.length > 0 ? this.input.rows : [NO_ROWS]).map((rows) =>
      this.#sieve(rows),
    );
    const rows = new CheckedRows(this.info.title, sieves);
    const saved = await scratch.save(step('read'), 'edges', rows.select);
    this.skipped = await rows.check(scratch.cluster, step('check'), saved, this.policy === 'skip');
    this.view = `(SELECT * FROM ${saved} WHERE fault IS NULL)`;
    if (!this.#creates) return;

    const ends = this.#ends.filter(isKeyed);
    const [src, dst] = ends;
    for (const alike of src.vertices === dst.vertices && src.key === dst.key ? [ends] : [[src], [dst]]) {
      const keys = alike.map(
        ({ side }) =>
          `SELECT ${side} AS key, struct(piece, position, ${side === 'dst'} AS side) AS seen FROM ${saved}`,
      );
      await alike[0].vertices.create(scratch, alike[0].key, keys.join(' UNION ALL '));
    }
    const columns = [
      'piece',
      'position',
      'src_id AS src',
      'dst_id AS dst',
      ...this.fields.map((_, at) => `c${at}`),
    ];
    const joins = ends.map((end) => lookUp(end, end.side)).join('');
    this.view = await scratch.save(
      step('read'),
      'edges',
      `SELECT ${columns.join(', ')} FROM ${saved}${joins}`,
    );
  }

  /** Its `src` and `dst` are ids; or keys, if vertices have yet to be created for them. */
  #sieve(rows: Rows): Sieve {
    const sieve = new Sieve(rows);
    const chunkSets = this.info.adjLists.flatMap(({ type }) => edgeChunkSets(this.info, type));
    for (const { side, column, key, vertices } of this.#creates ? this.#ends.filter(isKeyed) : [])
      sieve.outputs.push(
        `${sieve.cast({ name: column, type: vertices.keyField(key).type }, true)} AS ${side}`,
      );
    sieve.castProperties(this.fields, orcColumns(chunkSets));
    for (const end of this.#creates ? [] : this.#ends)
      sieve.outputs.push(`${this.#findId(sieve, end)} AS ${end.side}`);
    return sieve;
  }

  #findId(sieve: Sieve, end: End): string {
    const { side, column } = end;
    const reject = (when: string) =>
      sieve.checks.push({ when, ...sieve.shown(column), fault: 'MISSING_ENDPOINT' });
    if (!isKeyed(end)) {
      const [id, count] = [sieve.cast({ name: column, type: 'int64' }, true), this.vertexCount(side)];
      reject(`${id} < 0${count === undefined ? '' : ` OR ${id} >= ${count}`}`);
      return id;
    }
    sieve.rejectNullKey(column);
    // A value that the key's type cannot hold comes out null, and so matches no vertex.
    sieve.joins.push(lookUp(end, sieve.tryCast({ name: column, type: end.vertices.keyField(end.key).type })));
    reject(`${side}_id IS NULL`);
    return `${side}_id`;
  }
}

function isKeyed(end: End): end is KeyedEnd {
  return end.key !== undefined && end.vertices !== undefined;
}

/** A join that adds `<side>_id`. */
function lookUp({ side, key, vertices }: KeyedEnd, value: string): string {
  const hint = vertices.fitsEveryExecutor(key) ? '/*+ BROADCAST(known) */ ' : '';
  const ids = `SELECT ${hint}key AS ${side}_key, id AS ${side}_id FROM (${vertices.keys(key)}) AS known`;
  return `\nLEFT JOIN (${ids}) ON ${value} = ${side}_key`;
}
