// One file, since all of it shares one server, which has one database.
import { existsSync } from 'node:fs';
import fc from 'fast-check';
import neo4j from 'neo4j-driver';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { HARBOURS } from '../../../gar-test-data/harbours.js';
import { checkGraph, GraphInfo, GraphWriter } from '../../../src/graphar.js';
import { exportNeo4j, importNeo4j } from '../../../src/neo4j.js';
import { graphar } from '../../support/cli.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { describeUnless, describeWithData } from '../../support/needs.js';
import { graphOfValues, numberedGraph } from '../../support/plain-graphs.js';
import { tempFolder } from '../../support/temp.js';
import { archiveOf, byKey, typesOf, withoutNullItems } from './archives.js';
import { findMissing, freePort, PASSWORD, startNeo4j } from './server.js';

describeUnless(findMissing(), 'Neo4j', () => {
  const login = { password: PASSWORD, ...quiet };
  let server = null;
  let driver = null;

  async function cypher(query, parameters) {
    const { records } = await driver.executeQuery(query, parameters);
    return records.map((record) => [...record.values()]);
  }
  const sizes = async () => (await cypher('RETURN COUNT { () }, COUNT { ()-->() }'))[0].map(Number);
  const put = (file, options) => exportNeo4j(file, server.url, { ...login, ...options });
  async function get(options) {
    const [folder, warnings] = [tempFolder(), []];
    const onWarning = (message) => warnings.push(message);
    const report = await importNeo4j(server.url, folder, { ...login, onWarning, ...options });
    return { folder, warnings, report, ...(await readGraph(folder)) };
  }

  beforeAll(async () => {
    server = await startNeo4j();
    driver = neo4j.driver(server.url, neo4j.auth.basic('neo4j', PASSWORD), { useBigInt: true });
  });
  afterAll(async () => {
    await driver?.close();
    await server?.stop();
  });
  beforeEach(async () => {
    await cypher('MATCH (n) DETACH DELETE n');
    for (const [name] of await cypher('SHOW CONSTRAINTS YIELD name')) await cypher(`DROP CONSTRAINT ${name}`);
  });

  describeWithData('GAR_TEST_DATA', 'the movie graph', (data) => {
    test('goes in, twice, and comes back equal, by the command line', async () => {
      const [movies, back] = [`${data}/neo4j/MovieGraph.graph.yml`, tempFolder()];
      const env = { ...process.env, NEO4J_USERNAME: 'neo4j', NEO4J_PASSWORD: PASSWORD };
      const exported = graphar(['export', movies, '--out', server.url, '--batch-rows', '50'], { env });
      expect(exported).toMatchObject({ status: 0, stdout: expect.stringContaining('Person: 133 vertices') });
      await put(movies);
      expect(await sizes()).toEqual([171, 253]);
      const neo = "MATCH (p:Person {name: 'Keanu Reeves'})-[:ACTED_IN]->(m:Movie {title: 'The Matrix'})";
      expect(await cypher(`${neo} RETURN p.born, m.tagline`)).toEqual([[1964n, 'Welcome to the Real World']]);

      const url = server.url.replace('bolt://', `neo4j://neo4j:${encodeURIComponent(PASSWORD)}@`);
      const imported = graphar(['import', url, '--database', 'neo4j', '--out', back, '--format', 'orc']);
      expect(imported).toMatchObject({ status: 0, stderr: '' });
      expect(await byKey(back)).toEqual(await byKey(movies));
      expect(await typesOf(back)).toEqual(await typesOf(movies));
      expect((await checkGraph(back)).faults).toEqual([]);
    });
  });

  describe('an export', () => {
    test('keeps every type, label and null', async () => {
      const file = await archiveOf(withoutNullItems(HARBOURS));
      await put(file);
      const expected = {
        tidal: 'true',
        berths: '12',
        depth: '7.5',
        latitude: '58.123456789012344',
        opened: "date('1904-02-29')",
        surveyed: "datetime('2010-07-30T15:19:53.298Z')",
        highWater: "localtime('00:00')",
        permits: '[9007199254740993]',
        cargo: "['salt', 'timber, sawn']",
        gatesOpen: '[true, false]',
        closures: "[date('2024-12-25'), date('1969-12-31')]",
        storms: "[datetime('1953-02-01T03:00:00.250Z')]",
        sailings: "[localtime('06:00'), localtime('18:00:00.5')]",
      };
      const checks = Object.entries(expected).map(([name, value]) => `${name}: n.${name} = ${value}`);
      const [[found, labels]] = await cypher(`MATCH (n {key: 40}) RETURN {${checks.join()}}, labels(n)`);
      expect(Object.keys(expected).filter((name) => found[name] !== true)).toEqual([]);
      expect(labels.sort()).toEqual(['ferry', 'fishing', 'harbour']);
      expect(await cypher('MATCH (n {key: 0}) RETURN keys(n)')).toEqual([[['key']]]);

      const { folder, warnings } = await get();
      expect(warnings.filter((text) => text.includes('property "') && !text.includes('official'))).toEqual(
        [],
      );
      const original = await byKey(file);
      for (const row of original.harbour) {
        if (row.berths !== null) row.berths = BigInt(row.berths);
        row.channels &&= row.channels.map(BigInt);
      }
      expect(await byKey(folder)).toEqual(original);
      const widened = JSON.stringify(await typesOf(file))
        .replace(/int32/g, 'int64')
        .replace(/float/g, 'double');
      expect(await typesOf(folder)).toEqual(JSON.parse(widened));
    });

    test('keeps the extremes of each type, and knows them again on edges', async () => {
      const extremes = {
        date: [-(2 ** 31), 2 ** 31 - 1, -719_529, -719_528],
        timestamp: [-(2n ** 63n), 2n ** 63n - 1n, -62_167_219_200_001n, 1n],
        time: [0, 1, 86_399_999, null],
        double: [-0, Number.NaN, 5e-324, Number.POSITIVE_INFINITY],
        'list<double>': [[-0, Number.NaN], [], [1], null],
        string: ['\0', '\uFEFF😀', '', "'}) DETACH DELETE n //"],
      };
      const graph = numberedGraph({ vertexCount: 1, vertexChunkSize: 1, edgeChunkSize: 9, ends: [] });
      graph.edges[0].fields = Object.keys(extremes).map((type) => ({ name: type, type }));
      graph.edges[0].rows = [0, 1, 2, 3].map((row) => ({
        ...{ src: 0, dst: 0 },
        ...Object.fromEntries(Object.entries(extremes).map(([type, values]) => [type, values[row]])),
      }));
      const file = await archiveOf(graph);
      await put(file);
      await put(file);
      expect(await cypher('MATCH ()-[r]->() RETURN min(r.timestamp).year, max(r.date).year')).toEqual([
        [-292_275_055n, 5_881_580n],
      ]);
      expect(await byKey((await get()).folder)).toEqual(await byKey(file));
    });

    test('takes any name as a name', async () => {
      const names = [
        'a`b',
        '\\u0060',
        '\\\\u0060',
        'end\\',
        '\\u005Cu0060',
        '$x {y}: "z"\n/* ⚓😀',
        '__proto__',
      ];
      const [type, key] = [names.join(), names.join(';')];
      const row = (...first) => Object.fromEntries([...first, ...names.map((name) => [name, name])]);
      const file = tempFolder();
      await new GraphWriter()
        .putVertexData(type, [{ ...row([key, 1n]), ':LABEL': names }])
        .putEdgeData([type, key, type], [row(['from', 1n], ['to', 1n])])
        .write(file, quiet);
      await put(file);
      await put(file);
      const found = await cypher('MATCH (n)-[r]->(n) RETURN labels(n), keys(n), type(r), keys(r)');
      expect(found.map((lists) => lists.map((list) => [list].flat().sort()))).toEqual([
        [[type, ...names].sort(), [key, ...names].sort(), [key], names.toSorted()],
      ]);
      const [back] = (await get()).vertices[type];
      expect(names.map((name) => back[name])).toEqual(names);
    });

    test('that was cut short anywhere is finished by the next, with every parallel edge once', async () => {
      const ends = fc.array(fc.tuple(fc.nat(2), fc.nat(2)), { minLength: 12, maxLength: 30 });
      const check = async (pairs, stopAt) => {
        await cypher('MATCH (n) DETACH DELETE n');
        const graph = numberedGraph({ vertexCount: 3, vertexChunkSize: 2, edgeChunkSize: 7, ends: pairs });
        for (const row of graph.edges[0].rows) row.serial = row.serial % 3n ? 1n : null;
        const [file, controller] = [await archiveOf(graph), new AbortController()];
        let steps = 0;
        const onProgress = ({ stage }) => stage === 'write' && ++steps === stopAt && controller.abort();
        const cut = put(file, { batchRows: 2, signal: controller.signal, onProgress });
        await expect(cut).rejects.toMatchObject({ code: 'ABORTED' });
        expect((await sizes())[1]).toBeLessThan(pairs.length);
        await put(file, { batchRows: 5 });
        await put(file);
        const found = await cypher('MATCH (a)-[r]->(b) RETURN a.key, b.key, r.serial');
        const wanted = graph.edges[0].rows.map(({ src, dst, serial }) => [src, dst, serial]);
        expect(found.map(String).sort()).toEqual(wanted.map(String).sort());
      };
      await fc.assert(fc.asyncProperty(ends, fc.integer({ min: 1, max: 6 }), check), {
        seed: 8,
        numRuns: 4,
        endOnFailure: true,
      });
    });

    test('that loses a deadlock repeats its transaction', async () => {
      const graph = tempFolder();
      await new GraphWriter()
        .putVertexData(
          'v',
          [1n, 2n].map((id) => ({ id, by: 'export' })),
        )
        .write(graph, quiet);
      await put(graph);
      const session = driver.session();
      const rival = await session.beginTransaction();
      // Of two transactions in a deadlock, the server ends the one with fewer locks.
      await cypher('UNWIND range(1, 100) AS id CREATE (:other {id: id})');
      await rival.run("MATCH (n) WHERE n:other OR n.id = 2 SET n.by = 'rival'");
      const exported = put(graph);
      const blocked = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN count(*)";
      await expect.poll(() => cypher(blocked), { timeout: 60_000 }).toEqual([[1n]]);
      await rival.run("MATCH (n:v {id: 1}) SET n.by = 'rival'");
      await rival.commit().finally(() => session.close());
      await exported;
      expect(await cypher('MATCH (n:v) RETURN n.by')).toEqual([['export'], ['export']]);
    });

    test('updates nodes and leaves the rest of the database alone', async () => {
      await cypher("CREATE (n:node:old {key: 0, note: 'mine'})-[:link {serial: 99}]->(n)");
      const graph = numberedGraph({ vertexCount: 2, vertexChunkSize: 2, edgeChunkSize: 2, ends: [[0, 0]] });
      const warnings = [];
      await put(await archiveOf(graph), { onWarning: (message) => warnings.push(message) });
      expect(await cypher('MATCH (n:old)-[r]->(n) RETURN n.note, r.serial ORDER BY r.serial')).toEqual([
        ['mine', 0n],
        ['mine', 99n],
      ]);
      expect(warnings).toEqual([expect.stringContaining('(1) that equal no edge')]);
    });

    test('knows its relationships again at a node whose key is a float', async () => {
      await cypher('CREATE (:node {key: 0.0})');
      const graph = numberedGraph({ vertexCount: 1, vertexChunkSize: 1, edgeChunkSize: 1, ends: [[0, 0]] });
      const file = await archiveOf(graph);
      await put(file);
      await put(file);
      expect(await cypher('MATCH (n)-->() RETURN n.key')).toEqual([[0]]);
    });

    test('refuses to guess among nodes with the same key', async () => {
      const graph = numberedGraph({ vertexCount: 1, vertexChunkSize: 1, edgeChunkSize: 1, ends: [[0, 0]] });
      const file = await archiveOf(graph);
      await cypher('CREATE (:node {key: 0}), (:node {key: 0})');
      await expect(put(file)).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
      await cypher('CREATE INDEX plain FOR (n:node) ON n.key');
      const error = await put(file).catch((thrown) => thrown);
      await cypher('DROP INDEX plain');
      expect(error.message).toContain('several nodes have the key of an end');
      expect(await sizes()).toEqual([2, 0]);
    });

    test('refuses to make one node of two vertices', async () => {
      const file = tempFolder();
      await new GraphWriter()
        .putVertexData('a', [{ id: 1, ':LABEL': ['b'] }])
        .putVertexData('b', [{ id: 1 }])
        .write(file, quiet);
      await expect(put(file)).rejects.toMatchObject({ code: 'DUPLICATE_KEY', value: '1' });
    });

    test('names vertices by id where their keys repeat', async () => {
      const graph = graphOfValues('string', ['x', 'x']);
      graph.vertices[0].fields.shift();
      const file = await archiveOf(graph);
      await put(file);
      await put(file);
      const { vertices, warnings } = await get();
      expect(vertices.node.map((row) => row._graphArVertexIndex_).sort()).toEqual([0n, 1n]);
      expect(warnings).toEqual([expect.stringContaining('a name that GraphAr reserves')]);
    });

    test('refuses a null in a list, and says where it is', async () => {
      const file = await archiveOf(graphOfValues('list<int64>', [[1n], [2n, null]]));
      const place = { code: 'UNSUPPORTED', file: 'node', row: 1, column: 'value', value: '[2,null]' };
      await expect(put(file, { batchRows: 1 })).rejects.toMatchObject(place);
    });
  });

  describe('an import', () => {
    test('gives each node one type and keeps its other labels', async () => {
      await cypher('CREATE CONSTRAINT FOR (n:Firm) REQUIRE n.vat IS UNIQUE');
      await cypher(`CREATE (a:Person:Actor {name: 'a'}), (b:Person {name: 'b'}), (c:Person:Firm {vat: 7}), (d),
        (a)-[:LIKES {n: 1}]->(b), (a)-[:LIKES]->(c), (d)-[:LIKES]->(a)`);
      const [[id]] = await cypher('MATCH (n) WHERE labels(n) = [] RETURN elementId(n)');
      const { folder, warnings } = await get({ keys: { '*': 'name' } });
      expect(await byKey(folder)).toEqual({
        Firm: [{ vat: 7n, labels: ['Person'] }],
        Person: [
          { name: 'b', labels: [] },
          { name: 'a', labels: ['Actor'] },
        ],
        node: [{ elementId: id }],
        'Person:LIKES:Firm': [{ src: 'a', dst: 7n }],
        'Person:LIKES:Person': [{ src: 'a', dst: 'b', n: 1n }],
        'node:LIKES:Person': [{ src: id, dst: 'a' }],
      });
      expect(warnings.join('\n')).toMatch(/without a label \(1\).*\n.*"node" has no uniqueness constraint/);
      expect((await get({ keys: { Actor: 'name' } })).report.vertices).toMatchObject({ Actor: 1, Person: 1 });
    });

    test('refuses a stated key that is not one', async () => {
      await cypher('CREATE (:A {twice: 1, once: 1}), (:A {twice: 1})');
      await expect(get({ keys: { A: 'twice' } })).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
      await expect(get({ keys: { A: 'once' } })).rejects.toMatchObject({ code: 'NULL_KEY' });
      for (const keys of [{ A: 'never' }, { B: 'once' }, { '*': 'never' }])
        await expect(get({ keys })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
    });

    test('keeps what GraphAr has no type for, and says so', async () => {
      // biome-ignore format: one property a line
      const cases = {
        point: ['point({longitude: 1.5, latitude: -2})', 'SRID=4326;POINT(1.5 -2)', 'point({x: 1, y: 2, z: 3})', 'SRID=9157;POINT(1 2 3)'],
        span: ["duration('P1Y2DT3.000000004S')", 'P12M2DT3.000000004S', "duration('PT-0.5S')", 'P0M0DT-0.5S'],
        zoned: ["datetime('2020-06-01T12:00[Europe/Oslo]')", '2020-06-01T12:00:00+02:00[Europe/Oslo]', "datetime('2020-06-01T12:00-03:30')", '2020-06-01T12:00:00-03:30'],
        old: ["datetime('1800-06-01T12:00[America/New_York]')", '1800-06-01T12:00:00-04:56:02[America/New_York]', "datetime('2020-10-25T02:30+01:00[Europe/Oslo]')", '2020-10-25T02:30:00+01:00[Europe/Oslo]'],
        fine: ["datetime('2020-06-01T12:00:00.000001Z')", '2020-06-01T12:00:00.000001000Z', "datetime('2020-06-01T12:00Z')", '2020-06-01T12:00:00Z'],
        clock: ["time('12:00+01:00')", '12:00:00+01:00', "localtime('12:00:00.000000001')", '12:00:00.000000001'],
        far: ["date('+999999999-01-01')", '+999999999-01-01', "date('2020-01-01')", '2020-01-01'],
        local: ["localdatetime('1970-01-01T00:00:01')", 1000n, "localdatetime('1969-12-31T23:59:59.999')", -1n],
        number: ['1', 1, '2.5', 2.5],
        huge: ['9007199254740993', '9007199254740993', '2.0', '2.0'],
        mixed: ['true', 'true', "'x'", 'x'],
        shape: ["['a', 'b']", '["a","b"]', '1', '1'],
        lists: ['[1]', ['1'], "[duration('P1D')]", ['P0M1DT0S']],
        bytes: ['$bytes', 'AP8=', 'null', null],
      };
      const node = (id) => Object.entries(cases).map(([name, values]) => `${name}: ${values[2 * id]}`);
      await cypher(`CREATE (:A {id: 0, ${node(0)}}), (:A {id: 1, ${node(1)}})`, {
        bytes: Int8Array.of(0, -1),
      });
      const { vertices, warnings } = await get({ keys: { A: 'id' } });
      const row = (id) => Object.entries(cases).map(([name, values]) => [name, values[2 * id + 1]]);
      expect(vertices.A.toSorted((a, b) => Number(a.id - b.id))).toEqual(
        [0, 1].map((id) => Object.fromEntries([['id', BigInt(id)], ...row(id)])),
      );
      const warned = warnings.flatMap((text) => /^the property "(\w+)"/.exec(text)?.[1] ?? []);
      expect(warned).toEqual(Object.keys(cases).sort());
    });

    test('spells zoned times and durations as Neo4j means them', async () => {
      await cypher(`UNWIND [-200000, -1, 0, 1, 99, 1500, 1883, 1969, 2020, 2500, 200000] AS year
        UNWIND ['Europe/Dublin', 'America/St_Johns', 'Pacific/Apia', 'UTC', '-00:30', '+18:00'] AS zone
        UNWIND [0, 1, 12] AS hour
        CREATE (:A {
          at: datetime({year: year, month: 10, day: 25, hour: hour, minute: 30, second: 1, nanosecond: 123456789, timezone: zone}),
          span: duration({months: year, days: -hour, seconds: year * 1000, nanoseconds: hour * 10})
        })`);
      const rows = (await get()).vertices.A;
      expect(rows).toHaveLength(198);
      const found = await cypher(
        `UNWIND $rows AS row MATCH (n) WHERE elementId(n) = row.elementId
        RETURN row.at, toString(n.at), duration(row.span) = n.span`,
        { rows },
      );
      // Only the padding of a negative year differs.
      const unpadded = (text) => text.replace(/^-0+/, '-');
      expect(found).toHaveLength(198);
      expect(found.filter(([ours, own, isSame]) => unpadded(ours) !== unpadded(own) || !isSame)).toEqual([]);
    });

    test('stops in the middle of an answer', async () => {
      await cypher('UNWIND range(1, 9000) AS id CREATE (:A {id: id})');
      const controller = new AbortController();
      const onProgress = () => setImmediate(() => controller.abort());
      await expect(get({ signal: controller.signal, onProgress })).rejects.toMatchObject({ code: 'ABORTED' });
      await expect(get({ memory: '64KB' })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    });

    test('of more than it keeps in memory has every value, in the type that the last row needs', async () => {
      await cypher(
        `UNWIND range(1, 4500) AS i
        CREATE (:A {id: i, text: $text + i, late: CASE i WHEN 4500 THEN 'x' ELSE i END})-[:TO {i: i}]->(:B {id: -i})`,
        { text: 'é'.repeat(2500) },
      );
      const { vertices, edges } = await get({ keys: { '*': 'id' }, vertexChunkSize: 1000 });
      expect(vertices.A.filter(({ id, text }) => text === 'é'.repeat(2500) + id)).toHaveLength(4500);
      expect(vertices.A.filter(({ id, late }) => late === String(id))).toHaveLength(4499);
      const isRight = ({ src, dst, i }) => vertices.A[src].id === i && vertices.B[dst].id === -i;
      expect(edges['A:TO:B'].filter(isRight)).toHaveLength(4500);
    });

    test('notices a write while it reads', async () => {
      await cypher('CREATE (:A {id: 1})');
      // The warning about a node without a label comes between the two passes; a process of its own can write then.
      await cypher('CREATE ()');
      const late = await archiveOf(
        numberedGraph({ vertexCount: 1, vertexChunkSize: 1, edgeChunkSize: 1, ends: [[0, 0]] }),
      );
      const warnings = [];
      const onWarning = (message) => {
        warnings.push(message);
        const env = { ...process.env, NEO4J_PASSWORD: PASSWORD };
        if (message.includes('without a label')) graphar(['export', late, '--out', server.url], { env });
      };
      await expect(get({ onWarning })).rejects.toMatchObject({ code: 'MISSING_ENDPOINT' });
      await cypher('MATCH (n:node) DETACH DELETE n');
      const { report } = await get({ onWarning, onMissingEndpoint: 'skip' });
      expect(report).toMatchObject({ skippedEdges: 1, edges: {} });
      expect(warnings).toContainEqual(expect.stringContaining('written to while it was read'));
    });

    test('replaces a graph only when asked', async () => {
      await expect(get()).rejects.toMatchObject({ code: 'NOT_FOUND', reason: 'the database has no nodes' });
      await cypher('CREATE (:A)');
      const { folder } = await get({ name: 'first' });
      await expect(importNeo4j(server.url, folder, login)).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
      await importNeo4j(server.url, folder, { ...login, overwrite: true, name: 'second' });
      expect((await GraphInfo.load(`${folder}/second.graph.yml`)).vertices[0].type).toBe('A');
    });
  });

  describe('a connection that fails', () => {
    test('for a wrong password does not show it', () => {
      const out = `${tempFolder()}/out`;
      const { status, stdout, stderr } = graphar([
        'import',
        server.url.replace('//', '//neo4j:hunter22@'),
        '--out',
        out,
      ]);
      expect(status).toBe(1);
      expect(stderr).toContain(`${server.url}: Neo4j refused the credentials`);
      expect(stdout + stderr).not.toContain('hunter22');
      expect(existsSync(out)).toBe(false);
    });

    test('says whether the login, the database or the server is missing', async () => {
      await expect(get({ password: undefined })).rejects.toThrow('Neo4j refused the credentials');
      await expect(get({ database: 'other' })).rejects.toMatchObject({ code: 'NOT_FOUND' });
      const closed = `bolt://127.0.0.1:${await freePort()}`;
      await expect(importNeo4j(closed, tempFolder())).rejects.toThrow(`${closed}: Neo4j cannot be reached`);
    });
  });
});
