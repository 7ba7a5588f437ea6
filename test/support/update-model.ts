// A graph in plain arrays, and random changes that are made both to it and to an archive.
import { expect } from 'vitest';
import {
  appendGraph,
  checkGraph,
  GraphChanges,
  GraphInfo,
  GraphWriter,
  MemoryStore,
  mergeGraph,
  rollbackGraph,
  updateGraph,
} from '../../src/graphar.js';
import { edgeName } from '../../src/info/fields.js';
import { quiet, readGraph, sortRows } from './graphs.js';
import { tableOf } from './random-graphs.js';

/** So few values that rows often agree. */
const VALUES = {
  int32: [null, 0, 1, 2],
  int64: [null, -1n, 2n ** 60n],
  double: [null, 0.5, -3],
  string: [null, 'x', 'é, "y"'],
};
const KEY_OF = { int32: (n) => -n, int64: (n) => -(2n ** 55n) - BigInt(n), string: (n) => `key ${n}` };
const LABELS = ['red', 'green', 'blue'];
const NO_COUNTS = { added: 0, changed: 0, unchanged: 0, removed: 0, notFound: 0 };

/** Seeded choices, by the generator that Park and Miller describe. */
export function choices(seed) {
  let state = seed * 7919 + 1;
  const below = (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
  const chance = (share) => below(1000) < 1000 * share;
  return {
    below,
    chance,
    one: (items) => items[below(items.length)],
    some: (items, share = 0.5) => items.filter(() => chance(share)),
    times: (most, make) => Array.from({ length: below(most + 1) }, make),
  };
}

/** Writes a graph of two vertex types and three edge types, one of them undirected, in tiny chunks. */
export async function writeSmallGraph(folder, choose, { store, fileTypes, adjLists, edgeChunkSize }) {
  const group = (properties) => ({
    fileType: choose.one(fileTypes),
    properties: Object.entries(properties).map(([name, dataType]) => ({
      name,
      dataType,
      isPrimary: name === 'key',
    })),
  });
  const sizes = { a: 1 + choose.below(4), b: 1 + choose.below(4) };
  const edge = (srcType, edgeType, dstType, directed) => ({
    ...{ srcType, edgeType, dstType, directed, chunkSize: edgeChunkSize ?? 1 + choose.below(4) },
    ...{ srcChunkSize: sizes[srcType], dstChunkSize: sizes[dstType] },
    adjLists: adjLists.map((type) => ({ type, fileType: choose.one(fileTypes) })),
    propertyGroups: [group({ n: 'int32' }), group({ s: 'string' })],
  });
  const info = new GraphInfo({
    ...{ name: 'g', prefix: folder, store },
    vertices: [
      {
        type: 'a',
        chunkSize: sizes.a,
        labels: ['red'],
        propertyGroups: [group({ key: 'int64' }), group({ n: 'int32', s: 'string' })],
      },
      { type: 'b', chunkSize: sizes.b, propertyGroups: [group({ key: 'string', n: 'int32' })] },
    ],
    edges: [edge('a', 'to', 'a', true), edge('a', 'with', 'a', false), edge('b', 'of', 'a', true)],
  });
  await info.save(`${folder}/g.graph.yml`, { store });
  const writer = new GraphWriter();
  for (const { type } of info.vertices) writer.putVertexData(type, []);
  for (const { srcType, edgeType, dstType } of info.edges)
    writer.putEdgeData([srcType, edgeType, dstType], []);
  await writer.write(`${folder}/g.graph.yml`, { store, ...quiet });
  return `${folder}/g.graph.yml`;
}

/** An archive, and what it should hold. Each step changes both, and checks that they agree. */
export class Model {
  /** By type: `{ key, fields, labels, rows }`, with the rows in order of id. */
  vertices = {};
  /** By name: `{ names, directed, fields, rows }`, where `src` and `dst` in a row are keys. */
  edges = {};
  #versions = new Map();
  #serial = 0;

  constructor(
    readonly file,
    readonly choose,
    readonly options,
  ) {}

  static async open(file, choose, options) {
    const model = new Model(file, choose, { ...quiet, keepVersions: 50, ...options });
    const info = await GraphInfo.load(file, { ...quiet, store: options.store });
    const content = await readGraph(file, { store: options.store });
    const fieldsOf = ({ properties }) => properties.map(({ name, dataType }) => ({ name, type: dataType }));
    for (const one of info.vertices) {
      const rows = content.vertices[one.type].map((row) => ({ labels: [], ...row }));
      model.vertices[one.type] = {
        key: one.getPrimaryKey(),
        fields: fieldsOf(one),
        labels: [...one.labels],
        rows,
      };
    }
    for (const one of info.edges) {
      const keyAt = (type, id) => model.#keys(type)[id];
      const rows = content.edges[edgeName(one)].map((row) => ({
        ...row,
        src: keyAt(one.srcType, row.src),
        dst: keyAt(one.dstType, row.dst),
      }));
      const names = [one.srcType, one.edgeType, one.dstType];
      model.edges[edgeName(one)] = { names, directed: one.directed, fields: fieldsOf(one), rows };
    }
    return model;
  }

  /** What `readGraph` must give. */
  get content() {
    const full = ({ fields }, row) => Object.fromEntries(fields.map(({ name }) => [name, row[name] ?? null]));
    const vertexRows = (type) =>
      type.rows.map((row) => ({
        ...full(type, row),
        ...(type.labels.length > 0 && { labels: type.labels.filter((label) => row.labels.includes(label)) }),
      }));
    const edgeRows = (type) => {
      const [from, to] = [type.names[0], type.names[2]].map(
        (name) => new Map(this.#keys(name).map((key, id) => [key, id])),
      );
      return sortRows(
        type.rows.map((row) => ({ src: from.get(row.src), dst: to.get(row.dst), ...full(type, row) })),
      );
    };
    return { vertices: mapValues(this.vertices, vertexRows), edges: mapValues(this.edges, edgeRows) };
  }

  async step(kind = this.choose.one(['append', 'update', 'update', 'update', 'merge', 'rollback'])) {
    const { store } = this.options;
    const version = await this[kind]();
    if (version !== undefined) this.#versions.set(version, structuredClone([this.vertices, this.edges]));
    expect(await readGraph(this.file, { store }), `after ${kind}`).toEqual(this.content);
    expect((await checkGraph(this.file, { store })).faults).toEqual([]);
  }

  async rollback() {
    if (this.#versions.size === 0) return undefined;
    const version = this.choose.one([...this.#versions.keys()]);
    [this.vertices, this.edges] = structuredClone(this.#versions.get(version));
    return (await rollbackGraph(this.file, version, { store: this.options.store })).version;
  }

  async append() {
    const { choose } = this;
    const writer = new GraphWriter();
    for (const [name, type] of Object.entries(this.vertices)) {
      const rows = choose.times(6, () => ({
        ...this.#values(type.fields),
        [type.key]: this.#newKey(name),
        labels: [],
      }));
      writer.putVertexData(name, tableOf(type.fields, rows));
      type.rows.push(...rows);
    }
    for (const type of Object.values(this.edges)) {
      const rows = this.#edgeRows(type, type.fields, 14);
      writer.putEdgeData(type.names, this.#edgeTable(type, type.fields, rows));
      type.rows.push(...rows);
    }
    await appendGraph(this.file, writer, this.options);
  }

  async update() {
    const { choose } = this;
    const changes = new GraphChanges();
    const counts = mapValues({ ...this.vertices, ...this.edges }, () => ({ ...NO_COUNTS }));
    const moved = mapValues(this.vertices, () => []);
    const [vertexTypes, edgeTypes] = [Object.keys(this.vertices), Object.keys(this.edges)];
    const creates = choose.chance(0.3);
    for (const name of choose.some(edgeTypes, 0.4)) this.#deleteEdges(name, changes, counts[name]);
    for (const name of choose.some(vertexTypes, 0.4))
      moved[name] = this.#deleteVertices(name, changes, counts);
    for (const name of choose.some(vertexTypes)) this.#upsertVertices(name, changes, counts[name]);
    for (const name of edgeTypes) {
      if (choose.chance(0.5)) this.#upsertEdges(name, changes, counts, creates);
      if (choose.chance(0.2)) this.#appendEdges(name, changes, counts[name]);
    }

    const options = { ...this.options, ...(creates && { onMissingEndpoint: 'create' }) };
    const forecast =
      choose.chance(0.2) && (await updateGraph(this.file, changes, { ...options, dryRun: true }));
    const report = await updateGraph(this.file, changes, options);
    if (forecast) expect({ ...forecast, outcome: report.outcome, version: report.version }).toEqual(report);
    for (const [name, { rows }] of Object.entries({ ...this.vertices, ...this.edges })) {
      const expected = { ...counts[name], count: rows.length, ...(name in moved && { moved: moved[name] }) };
      const reported = report.vertices[name] ?? report.edges[name];
      if (reported) expect(reported, name).toEqual(expected);
      else expect(counts[name], name).toEqual(NO_COUNTS);
    }
    return report.version;
  }

  /** The other archive has every vertex, so that its edges find their ends, but only some of the properties. */
  async merge() {
    const [other, sourceStore, edgeKeys] = [new GraphWriter(), new MemoryStore(), {}];
    const counts = mapValues({ ...this.vertices, ...this.edges }, () => ({ ...NO_COUNTS }));
    const changes = {
      upsertVertices: (name, table) =>
        other.putVertexData(name, table, { primaryKey: this.vertices[name].key }),
      upsertEdges: (names, table, { key }) => {
        edgeKeys[names.join(':')] = key;
        other.putEdgeData(names, table, { directed: this.edges[names.join(':')].directed });
      },
    };
    for (const name of Object.keys(this.vertices))
      this.#upsertVertices(name, changes, counts[name], this.#keys(name));
    for (const name of Object.keys(this.edges)) this.#upsertEdges(name, changes, counts, false);
    await other.write('other', { store: sourceStore, vertexChunkSize: 5, threads: 1, ...quiet });
    const report = await mergeGraph(this.file, 'other', { ...this.options, sourceStore, edgeKeys });
    expect({ ...report.vertices, ...report.edges }).toMatchObject(counts);
    return report.version;
  }

  #deleteVertices(name, changes, counts) {
    const type = this.vertices[name];
    const keys = [...new Set(this.choose.times(4, () => this.#anyKey(name)))];
    changes.deleteVertices(name, keys);
    const isGone = (row) => keys.includes(row[type.key]);
    const count = type.rows.filter((row) => !isGone(row)).length;
    counts[name].removed = type.rows.length - count;
    counts[name].notFound = keys.length - counts[name].removed;
    const last = [...type.rows.keys()].filter((id) => id >= count && !isGone(type.rows[id]));
    const moved = [...type.rows.keys()]
      .filter((id) => id < count && isGone(type.rows[id]))
      .map((to, at) => ({ from: last[at], to }));
    for (const { from, to } of moved) type.rows[to] = type.rows[from];
    type.rows.length = count;
    type.deleted = keys;
    for (const [title, edges] of Object.entries(this.edges)) {
      const [src, , dst] = edges.names;
      const left = edges.rows.filter(
        (row) => !(src === name && keys.includes(row.src)) && !(dst === name && keys.includes(row.dst)),
      );
      counts[title].removed += edges.rows.length - left.length;
      edges.rows = left;
    }
    return moved;
  }

  #upsertVertices(name, changes, counts, certainKeys) {
    const { choose } = this;
    const type = this.vertices[name];
    const keyField = type.fields.find((field) => field.name === type.key);
    const fields = this.#someFields(
      type,
      type.fields.filter((field) => field !== keyField),
    );
    const hasLabels = !certainKeys && choose.chance(0.3);
    const keys = [
      ...new Set([
        ...choose.times(6, () => this.#anyKey(name)),
        ...choose.some(type.deleted ?? []),
        ...(certainKeys ?? []),
      ]),
    ];
    const rows = keys.map((key) => ({
      ...this.#values(fields),
      [type.key]: key,
      ...(hasLabels && { labels: choose.some(LABELS, 0.3) }),
    }));
    const columns = [...fields, keyField, ...(hasLabels ? [{ name: ':LABEL', type: 'list<string>' }] : [])];
    changes.upsertVertices(
      name,
      tableOf(
        columns,
        rows.map((row) => ({ ...row, ':LABEL': row.labels })),
      ),
    );
    type.labels = [...new Set([...type.labels, ...rows.flatMap((row) => row.labels ?? [])])];
    for (const row of rows) {
      const stored = type.rows.find((one) => one[type.key] === row[type.key]);
      if (!stored) type.rows.push({ labels: [], ...row });
      counts[stored ? (assign(stored, row) ? 'changed' : 'unchanged') : 'added']++;
    }
  }

  #deleteEdges(name, changes, counts) {
    const type = this.edges[name];
    const key = this.choose.some(type.fields, 0.3);
    const rows = distinct(type, key, this.#edgeRows(type, key, 5, true));
    changes.deleteEdges(type.names, this.#edgeTable(type, key, rows), {
      key: key.map((field) => field.name),
    });
    for (const row of rows) {
      const left = type.rows.filter((edge) => !isMeant(type, key, row, edge));
      counts.removed += type.rows.length - left.length;
      counts.notFound += Number(type.rows.length === left.length);
      type.rows = left;
    }
  }

  #upsertEdges(name, changes, counts, creates) {
    const type = this.edges[name];
    const fields = this.#someFields(type, type.fields);
    const key = this.choose.some(fields, 0.4);
    const meant = (row) => type.rows.filter((edge) => isMeant(type, key, row, edge));
    const isClear = (row) => new Set(meant(row).map(({ src }) => src)).size === meant(row).length;
    const rows = distinct(type, key, this.#edgeRows(type, fields, 8, creates)).filter(isClear);
    changes.upsertEdges(type.names, this.#edgeTable(type, fields, rows), {
      key: key.map((field) => field.name),
    });
    for (const row of rows) {
      const { src, dst, ...values } = row;
      for (const [end, wanted] of [
        [type.names[0], src],
        [type.names[2], dst],
      ]) {
        if (this.#keys(end).includes(wanted)) continue;
        this.vertices[end].rows.push({ [this.vertices[end].key]: wanted, labels: [] });
        counts[end].added++;
      }
      const changed = meant(row).map((edge) => assign(edge, values));
      if (changed.length === 0) type.rows.push(row);
      counts[name][changed.length === 0 ? 'added' : changed.includes(true) ? 'changed' : 'unchanged']++;
    }
  }

  #appendEdges(name, changes, counts) {
    const type = this.edges[name];
    const fields = this.#someFields(type, type.fields);
    const rows = this.#edgeRows(type, fields, 6);
    changes.appendEdges(type.names, this.#edgeTable(type, fields, rows));
    type.rows.push(...rows);
    counts.added += rows.length;
  }

  /** Some of the fields, and now and then one that the type gains by it. */
  #someFields(type, fields) {
    const some = this.choose.some(fields);
    if (!this.choose.chance(0.08)) return some;
    const field = { name: `p${this.#serial++}`, type: this.choose.one(Object.keys(VALUES)) };
    type.fields = [...type.fields, field];
    return [...some, field];
  }

  /** Rows that often name a stored edge, its reverse or a loop. */
  #edgeRows(type, fields, most, mayBeUnknown = false) {
    const { choose } = this;
    const [from, , to] = type.names;
    const end = (name) => (mayBeUnknown ? this.#anyKey(name) : choose.one(this.#keys(name)));
    const rows = choose.times(most, () => {
      const stored = type.rows.length > 0 && choose.chance(0.6) ? choose.one(type.rows) : undefined;
      const kept = stored && choose.chance(0.6) ? fields.map(({ name }) => [name, stored[name] ?? null]) : [];
      const [src, dst] = [stored?.src ?? end(from), stored?.dst ?? end(to)];
      const others =
        from === to
          ? [
              [dst, src],
              [src, src],
            ]
          : [];
      const ends = choose.one([[src, dst], [src, dst], [src, dst], ...others]);
      return { src: ends[0], dst: ends[1], ...this.#values(fields), ...Object.fromEntries(kept) };
    });
    return rows.filter(({ src, dst }) => src !== undefined && dst !== undefined);
  }

  #edgeTable({ names }, fields, rows) {
    return tableOf(
      [
        { name: 'src', type: this.#keyType(names[0]) },
        { name: 'dst', type: this.#keyType(names[2]) },
        ...fields,
      ],
      rows,
    );
  }

  #values(fields) {
    return Object.fromEntries(fields.map(({ name, type }) => [name, this.choose.one(VALUES[type])]));
  }

  #keys(name) {
    return this.vertices[name].rows.map((row) => row[this.vertices[name].key]);
  }

  #keyType(name) {
    return this.vertices[name].fields.find((field) => field.name === this.vertices[name].key).type;
  }

  #newKey(name) {
    return KEY_OF[this.#keyType(name)](++this.#serial);
  }

  #anyKey(name) {
    return (this.choose.chance(0.8) ? this.choose.one(this.#keys(name)) : undefined) ?? this.#newKey(name);
  }
}

function isMeant({ directed, names }, key, row, edge) {
  const isReverse = !directed && names[0] === names[2] && row.src === edge.dst && row.dst === edge.src;
  const hasEnds = isReverse || (row.src === edge.src && row.dst === edge.dst);
  return hasEnds && key.every(({ name }) => (row[name] ?? null) === (edge[name] ?? null));
}

function distinct(type, key, rows) {
  return rows.filter((row) => row === rows.find((other) => isMeant(type, key, row, other)));
}

/** Says whether any value changed. */
function assign(stored, values) {
  const spell = (value) => (Array.isArray(value) ? value.toSorted().join() : (value ?? null));
  const isChanged = Object.entries(values).some(([name, value]) => spell(stored[name]) !== spell(value));
  Object.assign(stored, values);
  return isChanged;
}

function mapValues(object, map) {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value)]));
}
