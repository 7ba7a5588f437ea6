// The tests are in one file because they share one Java process, which is slow to start.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { FILE_TYPES } from '../../../src/codec/codec.js';
import {
  appendGraph,
  checkGraph,
  GraphChanges,
  GraphWriter,
  rollbackGraph,
  updateGraph,
} from '../../../src/graphar.js';
import { ADJ_LIST_TYPES as adjLists } from '../../../src/info/adj-list.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import {
  contentOf,
  graphOfValues,
  numberedGraph,
  savePlainDefinition,
  writePlainGraph,
} from '../../support/plain-graphs.js';
import { tableOf } from '../../support/random-graphs.js';
import { tempFolder } from '../../support/temp.js';
import { contentInLists, ferriesForSpark, harboursForSpark } from './graphs.js';
import { buildLibrary } from './library.js';
import { startPeer } from './peer.js';

const FERRY = ['harbour', 'ferry', 'harbour'];
const BY_SOURCE = ['ordered_by_source'];

const day = (text) => Date.parse(text) / 86_400_000;
const instant = (text) => BigInt(Date.parse(text));
const { classPath, missing } = buildLibrary();
let peer: ReturnType<typeof startPeer>;

async function writeTheirs(graph, layout) {
  const file = await savePlainDefinition(tempFolder(), graph, layout);
  await peer.write(file, graph);
  return file;
}

/** Writes our archive, and gives the warnings of the write and of `check` that name `reader`. */
async function writeOurs(graph, fileType, { reader = 'Spark' } = {}) {
  const [folder, written] = [tempFolder(), []];
  const onWarning = (message) => written.push(message);
  const file = await writePlainGraph(folder, graph, { fileType, adjLists: BY_SOURCE, onWarning });
  const naming = (warnings) => warnings.filter((message) => message.includes(reader));
  return { file, written: naming(written), checked: naming((await checkGraph(file)).warnings) };
}

/** The values of a `graphOfValues` as the library reads them, or its error. */
function readValues(file, graph, options) {
  return peer.read(file, graph, options).then(
    ({ vertices }) => vertices.node.map(({ value }) => value),
    ({ message }) => message,
  );
}

function withRows(graph, vertexRows, edgeRows) {
  const [[vertex], [edge]] = [graph.vertices, graph.edges];
  return { ...graph, vertices: [{ ...vertex, rows: vertexRows }], edges: [{ ...edge, rows: edgeRows }] };
}

describeUnless(missing, 'the official Spark library', () => {
  beforeAll(() => {
    peer = startPeer(classPath);
  });
  afterAll(() => peer.stop());

  describe.each(FILE_TYPES)('in %s, with all four adjacency lists', (fileType) => {
    test('reads ours, of which no value is warned', async () => {
      const graph = harboursForSpark(fileType);
      const warnings = [];
      const onWarning = (message) => warnings.push(message);
      const file = await writePlainGraph(tempFolder(), graph, { fileType, adjLists, onWarning });
      expect(await peer.read(file, graph)).toEqual(contentInLists(graph, adjLists));
      warnings.push(...(await checkGraph(file)).warnings);
      expect(warnings.filter((message) => message.includes('Spark'))).toEqual([]);
    });

    // The transformer reads one list of an edge type, so each list gets a type of its own.
    if (fileType !== 'csv')
      test('transforms ours', async () => {
        const ferries = ferriesForSpark(fileType);
        const edges = adjLists.map((type) => ({ ...ferries.edges[0], edgeType: type, adjLists: [type] }));
        const graph = { ...ferries, edges };
        const recut = (table) => ({ ...table, chunkSize: 4 });
        const target = { ...graph, vertices: graph.vertices.map(recut), edges: edges.map(recut) };
        const dest = await savePlainDefinition(tempFolder(), target, { fileType });
        await peer.transform(await writePlainGraph(tempFolder(), graph, { fileType }), dest);
        expect(await readGraph(dest)).toEqual(contentOf(graph));
      });

    test('writes what we read, and reads it after our append, update and rollback', async () => {
      const graph = ferriesForSpark(fileType);
      const [[harbour], [ferry]] = [graph.vertices, graph.edges];
      const file = await writeTheirs(graph, { fileType, adjLists });
      const expectRead = async (expected) =>
        expect.soft(await peer.read(file, graph)).toEqual(contentInLists(expected, adjLists));
      const options = { ...quiet, keepVersions: 5 };
      expect.soft(await readGraph(file)).toEqual(contentOf(graph));
      expect.soft((await checkGraph(file)).faults).toEqual([]);

      // The new harbours fill the last chunk and start another. Harbour 3 is in the part without edges.
      const harbours = [97n, 98n, 99n].map((key, at) => ({ ...harbour.rows[at], key }));
      const ferries = [
        { src: 3, dst: 9, minutes: 5n, vessel: 'Auk, the new' },
        { src: 9, dst: 3, minutes: null, vessel: 'Shag\\' },
      ];
      const appended = withRows(graph, [...harbour.rows, ...harbours], [...ferry.rows, ...ferries]);
      const keyOf = (id) => appended.vertices[0].rows[id].key;
      const keyed = ferries.map((row) => ({ ...row, src: keyOf(row.src), dst: keyOf(row.dst) }));
      const ends = ['src', 'dst'].map((name) => ({ name, type: 'int64' }));
      const writer = new GraphWriter()
        .putVertexData('harbour', tableOf(harbour.fields, harbours))
        .putEdgeData(FERRY, tableOf([...ends, ...ferry.fields], keyed));
      await appendGraph(file, writer, options);
      await expectRead(appended);

      const changes = new GraphChanges()
        .upsertVertices('harbour', [{ key: keyOf(0), name: 'Gull Quay, west' }])
        .deleteVertices('harbour', [keyOf(9)])
        .deleteEdges(FERRY, [{ src: keyOf(6), dst: keyOf(0) }]);
      await updateGraph(file, changes, options);
      const [first, ...others] = appended.vertices[0].rows.slice(0, 9);
      const left = ferry.rows.filter(({ src }) => src !== 6);
      await expectRead(withRows(graph, [{ ...first, name: 'Gull Quay, west' }, ...others], left));

      await rollbackGraph(file, 1, quiet);
      await expectRead(graph);
    });
  });

  test('its transformer takes no CSV, not even its own', async () => {
    const graph = graphOfValues('int64', [1n, 2n]);
    for (const file of [
      (await writeOurs(graph, 'csv')).file,
      await writeTheirs(graph, { fileType: 'csv' }),
    ]) {
      const dest = await savePlainDefinition(tempFolder(), graph, { fileType: 'parquet' });
      await expect(peer.transform(file, dest)).rejects.toThrow('must contain index column');
    }
  });

  describe('values beyond the ordinary', () => {
    const OLD_DAYS = ['0001-01-01', '1500-03-01', '1582-10-04', '1582-10-15'];
    const OLD_INSTANTS = [...OLD_DAYS, '1899-12-31T23:59:59.001Z', '1969-12-31T23:59:59Z'].map(instant);

    test.each([
      ['parquet', 'date', [...OLD_DAYS, '1582-10-10'].map(day)],
      ['parquet', 'timestamp', [...OLD_INSTANTS, instant('1582-10-10'), -1n]],
      ['orc', 'date', OLD_DAYS.map(day)],
      ['orc', 'timestamp', OLD_INSTANTS],
      ['csv', 'string', ['\\', 'a\\', 'a\\\\b', ' a\\ ', '\\n', 'a\\,b', '#a\\b', ' ', null]],
      ['json', 'string', ['a,\\', '"', '', 'a\nb', null]],
    ])('it reads our %s of %s, and we do not warn', async (fileType, type, values) => {
      const graph = graphOfValues(type, values);
      const { file, ...warnings } = await writeOurs(graph, fileType);
      expect(await readValues(file, graph)).toEqual(values);
      expect(warnings).toEqual({ written: [], checked: [] });
    });

    const failure = (pattern) => expect.stringMatching(pattern);
    test.each([
      ['csv', 'string', 'a "b"', ['"a ""b"""'], 'escape quotes'],
      ['csv', 'string', 'a,b\\', ['a,b"'], 'backslash'],
      ['csv', 'string', 'a,\\\\b', ['a,\\b'], 'backslash'],
      ['csv', 'string', '', [null], 'empty text'],
      ['csv', 'string', 'a\nb', ['a', null], 'line break'],
      ['orc', 'timestamp', -1n, failure(/nanos/), 'last second of 1969'],
      ['orc', 'timestamp', -999n, failure(/nanos/), 'last second of 1969'],
      ['orc', 'list<timestamp>', [-1n], failure(/nanos/), 'last second of 1969'],
      ['orc', 'date', day('1582-10-05'), [day('1582-10-15')], 'October 1582'],
      ['orc', 'date', day('1582-10-14'), [day('1582-10-24')], 'October 1582'],
      ['orc', 'timestamp', instant('1582-10-10'), [instant('1582-10-20')], 'October 1582'],
      ['csv', 'list<string>', ['a'], [expect.any(String)], 'lists in CSV'],
      ['json', 'list<int32>', [1], failure(/support/), 'lists in JSON'],
    ])('it misreads our %s of the %s %o, and we warn', async (fileType, type, value, misread, warning) => {
      const graph = graphOfValues(type, [value]);
      const { file, ...warnings } = await writeOurs(graph, fileType);
      expect.soft(await readValues(file, graph)).toEqual(misread);
      const one = [expect.stringContaining(warning)];
      expect(warnings).toEqual({ written: one, checked: one });
    });

    test('it refuses our old dates in Parquet without the footer key', async () => {
      const graph = graphOfValues('date', [day('1500-03-01')]);
      const { file } = await writeOurs(graph, 'parquet');
      const chunk = join(file, '../vertex/node/scalars/chunk0');
      writeFileSync(chunk, readFileSync(chunk, 'latin1').replace('spark.version', 'other.version'), 'latin1');
      expect(await readValues(file, graph)).toMatch('READ_ANCIENT_DATETIME');
    });

    test('with java.sql dates, it moves the days that the Gregorian calendar skipped in Parquet too', async () => {
      const graph = graphOfValues('date', ['1582-10-04', '1582-10-10'].map(day));
      const { file } = await writeOurs(graph, 'parquet');
      expect(await readValues(file, graph, { sqlDates: true })).toEqual(
        ['1582-10-04', '1582-10-15'].map(day),
      );
    });
  });

  describe('its faults with the layout', () => {
    const numbered = (ends) => numberedGraph({ vertexCount: 4, vertexChunkSize: 2, edgeChunkSize: 2, ends });

    test('it fails on a CSV chunk of one column with a null text, and we warn', async () => {
      const graph = numbered([
        [0, 1],
        [0, 2],
      ]);
      graph.edges[0].fields[0].type = 'string';
      graph.edges[0].rows = graph.edges[0].rows.map((row, at) => ({ ...row, serial: [null, 'a'][at] }));
      const { file, ...warnings } = await writeOurs(graph, 'csv');
      await expect(peer.read(file, graph)).rejects.toThrow('same number of elements');
      const one = [expect.stringContaining('blank line')];
      expect(warnings).toEqual({ written: one, checked: one });
    });

    test('it puts labels on the wrong vertices past ten chunks, and we warn', async () => {
      const graph = numberedGraph({ vertexCount: 11, vertexChunkSize: 1, edgeChunkSize: 1, ends: [] });
      const rows = graph.vertices[0].rows.map((row, id) => ({ ...row, labels: id === 10 ? ['last'] : [] }));
      const labelled = { ...graph, vertices: [{ ...graph.vertices[0], labels: ['last'], rows }], edges: [] };
      const { file, checked } = await writeOurs(labelled, 'parquet');
      const { vertices } = await peer.read(file, labelled);
      expect(vertices.node.filter(({ labels }) => labels.length > 0)).toEqual([
        { key: 2n, labels: ['last'] },
      ]);
      expect(checked).toEqual([expect.stringContaining('labels to the wrong vertices')]);
    });

    test('it reads one part with its offsets, but not one without edges, not even its own', async () => {
      const graph = numbered([[1, 3]]);
      const layout = { fileType: 'parquet', adjLists: BY_SOURCE };
      for (const file of [(await writeOurs(graph, 'parquet')).file, await writeTheirs(graph, layout)]) {
        expect(await peer.readPart(file, 0)).toEqual([
          ['0', '0', '1'].map((_graphArOffset) => ({ _graphArOffset })),
          [{ _graphArSrcIndex: '1', _graphArDstIndex: '3' }],
        ]);
        await expect(peer.readPart(file, 1)).rejects.toThrow('PATH_NOT_FOUND');
      }
    });

    test('it fails on an edge type without edges, and we warn', async () => {
      const { file, checked } = await writeOurs(numbered([]), 'parquet');
      await expect(peer.read(file, numbered([]))).rejects.toThrow('PATH_NOT_FOUND');
      expect(checked).toEqual([expect.stringContaining('a type without rows')]);
    });
  });

  describe('definitions', () => {
    test.each([
      ['g.graph.yml', /$/, 'labels:\n  - other\n', 'labels', true],
      ['g.graph.yml', /$/, 'extra_info:\n  - key: a\n    value: b\n', 'extra_info', true],
      ['node.vertex.yml', /( +)data_type: string\n/, '$&$1cardinality: set\n', 'cardinality', false],
    ])('it refuses a key in %s, and we warn: %#', async (name, place, text, key, stopsJava) => {
      const graph = graphOfValues('string', ['a']);
      const file = await savePlainDefinition(tempFolder(), graph, { fileType: 'parquet' });
      const yaml = join(file, '..', name);
      writeFileSync(yaml, readFileSync(yaml, 'utf8').replace(place, text));
      await expect(peer.read(file, graph)).rejects.toThrow(`Unable to find property '${key}'`);
      expect(await peer.loadInfo(file).catch(() => 'refused')).toBe(stopsJava ? 'refused' : 'g');
      const warnings = (await checkGraph(file)).warnings.filter((message) => message.includes(key));
      expect(warnings).toEqual([expect.stringContaining('Spark')]);
      expect(warnings[0].includes('Java info module')).toBe(stopsJava);
    });

    test.each(['parquet', 'orc', 'csv'])('the Java info module loads ours in %s', async (fileType) => {
      const { file, ...warnings } = await writeOurs(harboursForSpark('csv'), fileType, { reader: 'Java' });
      expect(await peer.loadInfo(file)).toBe('harbours');
      expect(warnings).toEqual({ written: [], checked: [] });
    });

    test.each([
      ['json', 'int32', 1, 'Unknown file type: json'],
      ['parquet', 'list<int32>', [1], 'Unknown data type: list<int32>'],
      ['parquet', 'time', 1, 'Unknown data type: time'],
    ])('the Java info module refuses %s of %s, and we warn', async (fileType, type, value, reason) => {
      const { file, ...warnings } = await writeOurs(graphOfValues(type, [value]), fileType, {
        reader: 'Java',
      });
      await expect(peer.loadInfo(file)).rejects.toThrow(reason);
      const one = [expect.stringContaining('Java info module')];
      expect(warnings).toEqual({ written: one, checked: one });
    });
  });
});
