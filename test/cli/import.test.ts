import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../import/support.js';
import { graphar } from '../support/cli.js';
import { readGraph } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';

/** Runs a command line, whose words have no spaces, in a folder. */
const runIn = (at, line, ...more) => graphar([...line.split(' '), ...more], { cwd: at('') });

describe('graphar import and append', () => {
  test('the flags name types, keys and ends, and the choices are printed', async () => {
    const at = folderWith({
      'day=1/p.csv': 'n,id\n1,a\n',
      'e.csv': 'w,x,y\n1,a,b\n',
      'more.csv': 'id,rank\nb,2\n',
    });
    const flags = '--key t=id --endpoints x,y --type w=float --undirected --on-missing-endpoint create';
    const { status, stdout } = runIn(
      at,
      `import --vertices t=day=1/p.csv --edges t:to:t=e.csv ${flags} --out g`,
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /id +string +key[\s\S]*ends: x -- y\n +w +float[\s\S]*t: 2 vertices\nt:to:t: 1 edge\n/,
    );

    expect(runIn(at, 'append g --vertices t=more.csv').stdout).toContain('t: a new property group');
    expect((await readGraph(at('g'))).vertices.t).toEqual([
      { id: 'a', n: 1n, rank: null },
      { id: 'b', n: null, rank: 2n },
    ]);
    expect(runIn(at, 'import --vertices day=1/p.csv --dry-run --out h').stdout).toContain('vertex p');
    expect(existsSync(at('h'))).toBe(false);
  });

  test('bad rows fail the import, or go to the rejects file, where no cell is a formula', () => {
    const at = folderWith({ 'p.csv': 'id,n\n1,2\n2,=1+1\n' });
    const line = 'import --vertices p.csv --type n=int32 --out g';
    expect(runIn(at, line)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('line 3, column "n"'),
    });
    expect(runIn(at, line, '--rejects', 'p.csv').stderr).toContain('is no rejects file');
    for (const _ of ['first', 'again']) {
      expect(runIn(at, line, '--rejects', 'bad.csv', '--overwrite').stdout).toContain(
        'set aside 1 bad row\n',
      );
      expect(parse(readFileSync(at('bad.csv')), { columns: true })).toEqual([
        {
          file: at('p.csv'),
          line: '3',
          row: '',
          column: 'n',
          value: "'=1+1",
          reason: 'not an integer',
          cells: '["2","=1+1"]',
        },
      ]);
    }
  });

  test.each([
    'import --out g',
    'import --edges e.csv',
    'import --edges a:b=e.csv --out g',
    'import --config c.yml --edges e.csv',
    'append g --edges e.csv --overwrite',
  ])('%s is a bad call', (line) => expect(runIn(folderWith({}), line).status).toBe(2));
});

describeWithData('AIR_ROUTES_DATA', 'air-routes', (data) => {
  test('imports with no flag but its files', async () => {
    const at = folderWith({});
    expect(
      runIn(at, 'import --out air', '--vertices', `${data}/nodes.csv`, '--edges', `${data}/edges.csv`).status,
    ).toBe(0);
    const { vertices, edges } = await readGraph(at('air'));
    const counts = Object.entries({ ...vertices, ...edges }).map(([type, rows]) => [type, rows.length]);
    expect(Object.fromEntries(counts)).toEqual({
      version: 1,
      airport: 3504,
      country: 237,
      continent: 7,
      'airport:route:airport': 50_637,
      'country:contains:airport': 3504,
      'continent:contains:airport': 3504,
    });
    const routes = edges['airport:route:airport'];
    const austin = vertices.airport.findIndex(({ code }) => code === 'AUS');
    expect(vertices.airport[austin].id).toBe(3n);
    expect(routes.filter(({ src }) => src === austin)).toHaveLength(98);
    expect(routes.reduce((sum, { dist }) => sum + dist, 0)).toBe(61_418_542);
    expect(Object.keys(vertices.country[0])).toEqual(['id', 'type', 'code', 'desc']);
  });
});

describeWithData('GAR_TEST_DATA', 'the official fixtures', (data) => {
  test("ldbc_sample's CSV files give the fixture's graph", async () => {
    const at = folderWith({});
    const sample = `${data}/ldbc_sample`;
    const files = [
      '--vertices',
      `${sample}/person_0_0.csv`,
      '--edges',
      `${sample}/person_knows_person_0_0.csv`,
    ];
    // The fixture keeps its timestamps as text.
    expect(runIn(at, 'import --out g', ...files).status).toBe(0);
    expect(await readGraph(at('g'))).toEqual(await readGraph(`${sample}/parquet/ldbc_sample.graph.yml`));
  });

  test('import.mini.yml gives each review its own rating', async () => {
    const at = folderWith({});
    symlinkSync(data, at('testing'), 'junction');
    mkdirSync(at('work'));
    const config = '../testing/neo4j/data/import.mini.yml';
    expect(graphar(['import', '-c', config, '--out', '../g'], { cwd: at('work') }).status).toBe(0);
    const { vertices, edges } = await readGraph(at('g'));
    const reviews = edges['Person:REVIEWED:Movie'].map(({ src, dst, summary, rating }) =>
      [vertices.Person[src].name, vertices.Movie[dst].title, summary, String(rating)].join('|'),
    );
    const rows = parse(readFileSync(`${data}/neo4j/data/Person_REVIEWED_Movie.csv`), {
      from_line: 2,
      bom: true,
    });
    expect(reviews.sort()).toEqual(rows.map((row) => row.join('|')).sort());
  });
});
