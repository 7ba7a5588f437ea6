// One Java process, with Spark in local mode on loopback, that runs the official libraries on plain graphs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { itemType } from '../../../src/column/types.js';
import { DST_INDEX, SRC_INDEX, VERTEX_INDEX } from '../../../src/info/names.js';
import { identifier, sqlType } from '../../../src/sql/expressions.js';
import { sortRows } from '../../support/graphs.js';
import { INTERPRETED } from '../spark/cluster.js';

const SETTINGS = {
  ...INTERPRETED,
  'spark.master': 'local[2]',
  'spark.app.name': 'peer',
  'spark.driver.host': '127.0.0.1',
  'spark.driver.bindAddress': '127.0.0.1',
  'spark.ui.enabled': false,
  'spark.default.parallelism': 1,
  'spark.sql.shuffle.partitions': 1,
  'spark.sql.adaptive.enabled': false,
  // These apply to writing alone. Reading keeps Spark's default, which refuses old dates of an unknown calendar.
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'CORRECTED',
  'spark.sql.parquet.int96RebaseModeInWrite': 'CORRECTED',
};

const OPENED = 'lang lang.invoke io net nio util util.concurrent'.split(' ').map((name) => `java.${name}`);
const JAVA_OPTIONS = [
  ...['-Xmx1g', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData', '-Duser.timezone=UTC'],
  ...[...OPENED, 'sun.nio.ch', 'sun.util.calendar'].map(
    (name) => `--add-opens=java.base/${name}=ALL-UNNAMED`,
  ),
  ...Object.entries(SETTINGS).map(([name, value]) => `-D${name}=${value}`),
];

/** Java spells every value as text, and the library gives the text of CSV as it stands. */
const PARSERS = {
  bool: JSON.parse,
  int64: BigInt,
  float: (text) => Math.fround(parseNumber(text)),
  string: String,
  date: (text) => Date.parse(text) / 86_400_000,
  timestamp: (text) => BigInt(Date.parse(`${text.replace(' ', 'T').replace('Z', '')}Z`)),
};

export function startPeer(classPath) {
  const home = mkdtempSync(join(tmpdir(), 'graphar-official-'));
  const source = fileURLToPath(new URL('Peer.java', import.meta.url));
  const java = spawn('java', [...JAVA_OPTIONS, `-Djava.io.tmpdir=${home}`, '-cp', classPath, source], {
    cwd: home,
    env: { PATH: process.env.PATH, LC_ALL: 'C.UTF-8', SPARK_LOCAL_IP: '127.0.0.1' },
  });
  let log = '';
  java.stderr.on('data', (text) => {
    log += text;
  });
  const closed = once(java, 'close');
  const answers = createInterface({ input: java.stdout })[Symbol.asyncIterator]();

  async function ask(command, path, request = {}) {
    java.stdin.write(`${JSON.stringify({ command, path, ...request })}\n`);
    const line = await answers.next();
    if (line.done) throw new Error(`Java has ended: ${log}`);
    const { value, error } = JSON.parse(line.value);
    if (error) throw new Error(error);
    return value;
  }

  return {
    /** As `readGraph`, but with the rows of an edge type by adjacency list. `graph` gives the types. */
    async read(path, graph, options = {}) {
      const { vertices, edges } = await ask('read', path, options);
      const edgeOf = (name) => graph.edges.find(({ edgeType }) => edgeType === name.split(':')[1]);
      return {
        vertices: Object.fromEntries(
          graph.vertices.map((one) => [one.type, vertexRows(vertices[one.type], one)]),
        ),
        edges: mapValues(edges, (lists, name) => mapValues(lists, (rows) => edgeRows(rows, edgeOf(name)))),
      };
    },
    /** Writes a plain graph by the definition at `path`. */
    write: (path, graph) => ask('write', path, { graph: framesOf(graph) }),
    transform: (path, dest) => ask('transform', path, { dest }),
    readPart: (path, part) => ask('readPart', path, { part }),
    /** Loads the definition with the Java info module, and gives the graph's name. */
    loadInfo: (path) => ask('loadInfo', path),
    async stop() {
      java.stdin.end();
      await closed;
      rmSync(home, { recursive: true, force: true });
    },
  };
}

function vertexRows(rows, { fields }) {
  return rows
    .sort((one, other) => one[VERTEX_INDEX] - other[VERTEX_INDEX])
    .map((row) => ({ ...valuesOf(row, fields), ...(':LABEL' in row && { labels: row[':LABEL'] }) }));
}

function edgeRows(rows, { fields }) {
  return sortRows(
    rows.map((row) => ({
      src: Number(row[SRC_INDEX]),
      dst: Number(row[DST_INDEX]),
      ...valuesOf(row, fields),
    })),
  );
}

function valuesOf(row, fields) {
  return Object.fromEntries(
    fields.map(({ name, type }) => [name, mapLeaves(row[name], PARSERS[itemType(type)] ?? parseNumber)]),
  );
}

function parseNumber(text) {
  return Number(text.replace(/inf$/i, 'Infinity'));
}

/** The tables that the library's `GraphWriter` takes, in which edges name their ends by key. */
function framesOf({ vertices, edges }) {
  const frameOf = (table) => ({
    ...table,
    schema: table.fields.map((field) => `${identifier(field.name)} ${sqlType(field)}`).join(),
    rows: table.rows.map((row) => table.fields.map(({ name }) => mapLeaves(row[name], String))),
  });
  const keyed = (edge) => {
    const [from, to] = [edge.srcType, edge.dstType].map((name) => vertices.find(({ type }) => type === name));
    return {
      ...edge,
      fields: [{ ...from.fields[0], name: 'src' }, { ...to.fields[0], name: 'dst' }, ...edge.fields],
      rows: edge.rows.map((row) => ({ ...row, src: from.rows[row.src].key, dst: to.rows[row.dst].key })),
    };
  };
  return { vertices: vertices.map(frameOf), edges: edges.map(keyed).map(frameOf) };
}

function mapLeaves(value, map) {
  if (value === null || value === undefined) return value;
  return Array.isArray(value) ? value.map((item) => mapLeaves(item, map)) : map(value);
}

function mapValues(object, map) {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]));
}
