import { describe, expect, test } from 'vitest';
import { describeSchema } from '../../src/cli/import-flags.js';
import { appendFiles } from '../../src/import/append-files.js';
import { inferSchema } from '../../src/import/import-graph.js';
import { SAMPLED_ROWS } from '../../src/import/sources/sample.js';
import { readGraph } from '../support/graphs.js';
import { folderWith, imported, importedRows, OPTIONS, pairsOf, placed } from './support.js';

const BUGS = 'id,size ant,1 bee,2 cat,3';
const NUMBERED = 'id,size 1,7 2,8 3,9';
const rows = (count, row) => Array.from({ length: count }, (_, at) => row(at)).join(' ');
const ambiguous = (flag) => ({ code: 'AMBIGUOUS_INPUT', message: expect.stringContaining(flag) });
const keyOf = ({ info }) => info.vertices[0].getPrimaryKey();

describe('the ends', () => {
  test.each([
    'TARGET,Source,n bee,ant,1 cat,bee,1',
    'to,from,n bee,ant,1 cat,bee,1',
    'object,predicate,subject,n bee,eats,ant,1 cat,eats,bee,1',
    'tail,relation,head,n bee,eats,ant,1 cat,eats,bee,1',
    'n,toId,fromId 1,bee,ant 1,cat,bee',
    'n,TOID,FROMID 1,bee,ant 1,cat,bee',
    'weight,target,source_id 0.5,bee,ant 1.5,cat,bee',
    'weight,to,src 0.5,bee,ant 1.5,cat,bee',
    'id,from_address,to_address 1,ant,bee 2,bee,cat',
    'source,target,source_id,target_id ant,bee,1,2 bee,cat,2,3',
    'recipient,sender,n bee,ant,1 cat,bee,1',
    'start_date,end_date,source,target 2020-01-01,2020-01-02,ant,bee 2020-01-01,2020-01-03,bee,cat',
    'source_type,source_id,target_type,target_id,n bug,ant,bug,bee,1 bug,bee,bug,cat,1',
    'src_ip,src_port,dst_ip,dst_port ant,80,bee,443 bee,80,cat,22',
    'sort,n,u,v x,1,ant,bee x,2,bee,cat',
    'sort,bug1,bug2 x,ant,bee x,bee,cat',
    'id,node1,node2 1,ant,bee 2,bee,cat',
    'id,a_side,other 1,ant,bee 2,bee,cat',
    'a,relation,x,n ant,eats,bee,1 bee,fears,cat,1',
    'a,type,x,n ant,eats,bee,1 bee,fears,cat,1',
    'weight,x,y 1,ant,bee 2,bee,cat',
    'day,x,y 2020-01-01,ant,bee 2020-01-02,bee,cat',
    ',x,y,n 0,ant,bee,5 1,bee,cat,5',
    'index,x,y 0,ant,bee 1,bee,cat',
  ])('are found in %s', async (text) => {
    expect(pairsOf(await importedRows(text))).toBe('ant>bee bee>cat');
    expect(pairsOf(await importedRows(text, BUGS))).toBe('ant>bee bee>cat');
  });

  test.each([
    ['person,firm,from,to ant,acme,2020-01-01,2021-01-01', 'ant>acme'],
    ['person,firm,from,to ant,acme,2001,2005 bee,acme,1999,', 'ant>acme bee>acme'],
    ['person,firm,start,end ant,acme,0.5,1.5', 'ant>acme'],
    ['u,v,start,end 1,2,0,5 2,3,4,9', '1>2 2>3'],
    ['x,y,start_page,end_page ant,bee,1,9 bee,cat,4,2', 'ant>bee bee>cat'],
    ['from,to,source,n ant,bee,web,1', 'ant>bee'],
    ['subject,object,source,target,n ant,bee,x,y,1', 'ant>bee'],
    ['author,to,subject,n ant,bee,hello,1', 'ant>bee'],
    ['author,journal,start_page,end_page ant,bee,1,9', 'ant>bee'],
    ['person,firm,score1,score2 ant,acme,1,1', 'ant>acme'],
    ['id,parent,depth 2,1,1 3,2,2', '2>1 3>2'],
    ['user,tag,rating 1,old,1 2,new,2 3,old,3', '1>old 2>new 3>old'],
    ['x,y,z 1,2,3 2,3,1', '1>2 2>3'],
    ['x,y,n 1.1,1.10,3 1.10,1.2,4', '1.10>1.2 1.1>1.10'],
  ])('stay the first two columns in %s', async (text, pairs) =>
    expect(pairsOf(await importedRows(text))).toBe(pairs),
  );

  test('lie around a relation without a header', async () => {
    const graph = await importedRows('ant,eats,bee bee,eats,cat', undefined, {}, { header: false });
    expect([pairsOf(graph), graph.edges['vertex:e:vertex'][0].f1]).toEqual(['ant>bee bee>cat', 'eats']);
  });

  test('are the columns that hold the keys, whatever the names say', async () => {
    expect(pairsOf(await importedRows('note,x,n,y old,ant,1,bee', BUGS))).toBe('ant>bee');
    expect(pairsOf(await importedRows('x,y,source,target,n ant,bee,web,print,1', BUGS))).toBe('ant>bee');
  });

  test('are not a column that is left out', async () => {
    const graph = await importedRows('x,y,source,target 1,2,3,4', undefined, {
      ignore: ['source', 'e.target'],
    });
    expect(pairsOf(graph)).toBe('1>2');
  });

  test('start at `id` in a table that gives the vertices too', async () => {
    const texts = { 't.csv': 'id,mate_id,team_id\n1,2,7\n2,1,8\n' };
    expect(pairsOf(await imported(texts, { vertices: ['t.csv'], edges: ['t.csv'] }))).toBe('1>2 2>1');
  });

  test('go from head to tail, with a warning where a network would have them the other way', async () => {
    const graph = await importedRows('tail,head 1,2');
    expect([pairsOf(graph), graph.warnings]).toEqual([
      '2>1',
      [expect.stringContaining('--endpoints tail,head')],
    ]);
  });

  test.each([
    ['x,y,source,target,n ant,bee,web,print,1 bee,cat,web,radio,1', 'ant>bee bee>cat'],
    ['gene,target,source,n ant,bee,web,1 bee,cat,web,1', 'ant>bee bee>cat'],
    ['sort,x,y a,ant,bee a,bee,cat', 'a>ant a>bee'],
    ['lanes,speed,from,to 1,50,3,4', '1>50'],
    ['worker,unit,boss,n ant,sales,bee,1 bee,sales,cat,1', 'ant>sales bee>sales'],
    ['x,y,z 1,knows,2 2,knows,3', '1>knows 2>knows'],
    [',partner,weight 1,2,0.5', '2>0.5'],
    ['id,parent_id,owner_id 2,1,7', '2>1'],
  ])('are not guessed in %s, and can be stated', async (text, pairs) => {
    await expect(importedRows(text)).rejects.toMatchObject(ambiguous('--endpoints'));
    const endpoints = { '*': text.split(' ')[0].split(',').filter(Boolean).slice(0, 2) };
    expect(pairsOf(await importedRows(text, undefined, { endpoints }))).toBe(pairs);
  });

  test('are not numbers that match the keys by chance', () =>
    expect(importedRows('x,y,stars 1,101,3 2,102,1', NUMBERED)).rejects.toMatchObject(
      ambiguous('--endpoints'),
    ));

  test.each([
    ',ant,bee,cat ant,0,1,0 bee,0,0,1 cat,1,0,0',
    'bug,ant,bee ant,0,0.5 bee,2,0',
    ',0,1,2 0,0,1,0 1,0,0,1 2,1,0,0',
    '0,1,0,1 1,0,1,0 0,1,0,1 1,0,1,0',
  ])('are not two columns of the adjacency matrix %s', (text) =>
    expect(importedRows(text)).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringContaining('adjacency matrix'),
    }),
  );

  test('are found between spaces once the advice is followed', async () => {
    const read = (options) => imported({ 'e.csv': 'ant bee\nbee cat\n' }, { edges: ['e.csv'] }, options);
    await expect(read()).rejects.toThrow('--delimiter blanks');
    expect(pairsOf(await read({ delimiter: 'blanks' }))).toBe('ant>bee bee>cat');
  });

  test('follow the types that they are named after, unless they are stated', async () => {
    const name = 'person_in_city.csv';
    const texts = { 'person.csv': 'id\n1\n2\n', 'city.csv': 'id\n1\n2\n', [name]: 'cityId,person_id\n1,2\n' };
    const read = async (edges, endpoints) =>
      pairsOf(await imported(texts, { vertices: ['person.csv', 'city.csv'], edges, endpoints }));
    expect(await read([name])).toBe('2>1');
    expect(await read([{ path: name, srcType: 'person', edgeType: 'e', dstType: 'city' }])).toBe('2>1');
    expect(await read([{ path: name, srcType: 'city', edgeType: 'e', dstType: 'person' }])).toBe('1>2');
    expect(await read([name], { '*': ['cityId', 'person_id'] })).toBe('1>2');
  });

  test('can be stated against their names', async () => {
    const graph = await importedRows('dst,src 1,2', undefined, { endpoints: { '*': ['dst', 'src'] } });
    expect(pairsOf(graph)).toBe('1>2');
  });
});

describe('the key', () => {
  const [BY_NAME, BY_NUMBER] = ['src,dst,n ant,bee,1', 'src,dst 0,1'];

  test.each([
    ['size,ID 1,ant 2,bee', undefined, 'ID'],
    ['name,id ant,7 bee,7', undefined, 'name'],
    ['name,id ant,0 bee,1', BY_NAME, 'name'],
    ['name,id ant,0 bee,1', BY_NUMBER, 'id'],
    ['rank,id 1,0 0,1', BY_NUMBER, 'id'],
    ['id,rank 1,0 0,1', BY_NUMBER, 'id'],
    ['size,code 5,ant 5,bee', BY_NAME, 'code'],
    [',name 0,ant 1,bee', BY_NAME, 'name'],
    [',name 0,ant 1,bee', BY_NUMBER, 'f0'],
    [',size ant,1 bee,2', BY_NAME, 'f0'],
    [',code 0,1 1,0', BY_NUMBER, 'code'],
    [',node 0,1 1,0', BY_NUMBER, 'node'],
    [',n 0,0 1,1', BY_NUMBER, 'n'],
    ['index,name 0,ant 1,bee', BY_NAME, 'name'],
    ['name,__index_level_0__ ant,1 bee,0', BY_NUMBER, '__index_level_0__'],
  ])('of %s with the edges %s is %s', async (vertices, edges, key) =>
    expect(keyOf(await importedRows(edges, vertices))).toBe(key),
  );

  test.each([
    [',rank 0,1 1,0', 'rank'],
    ['name,x,y ant,0,1 bee,1,0', 'x'],
    ['code,rank 0,1 5,0', 'rank'],
    ['node,id 1,0 0,1', 'node'],
    ['person_id,id 1,0 0,1', 'person_id'],
  ])('is not guessed in %s, and can be stated', async (vertices, key) => {
    await expect(importedRows(BY_NUMBER, vertices)).rejects.toMatchObject(ambiguous('--key'));
    expect(keyOf(await importedRows(BY_NUMBER, vertices, { keys: { '*': key } }))).toBe(key);
  });

  test.each([
    ['member,id 1,0 0,1', 'id', ['--key member']],
    ['age,person_id 1,0 0,1', 'age', ['--key person_id']],
    ['index,person_id 0,1 1,0', 'index', ['--key person_id']],
    ['member,id 0,0 1,1', 'id', []],
    ['person_id,age 1,0 0,1', 'person_id', []],
  ])('of %s is %s, with a warning if a likely rival gives another graph', async (vertices, key, advice) => {
    const graph = await importedRows(BY_NUMBER, vertices);
    expect([keyOf(graph), graph.warnings]).toEqual([key, advice.map((one) => expect.stringContaining(one))]);
  });

  test('can be stated against `id`, and is not an `id` that is left out', async () => {
    for (const files of [{ keys: { v: 'size' } }, { ignore: ['id'] }])
      expect(keyOf(await importedRows(undefined, 'size,id 1,ant', files))).toBe('size');
  });

  test('is missed with a word if the ends are the numbers of the rows', () =>
    expect(importedRows(BY_NUMBER, 'size,note 7,a 8,b')).rejects.toMatchObject(ambiguous('index=True')));

  test('stays the first column where some ends may be missing', async () =>
    expect(keyOf(await importedRows(BY_NUMBER, 'code,rank 0,1 5,0', {}, { onMissingEndpoint: 'skip' }))).toBe(
      'code',
    ));

  test("is not a column that holds another type's keys", async () => {
    const texts = {
      'post.csv': 'title,author\na,1\nb,2\n',
      'user.csv': 'id,n\n1,1\n2,1\n',
      'e.csv': 'x,y\n1,2\n',
    };
    const graph = await imported(texts, { vertices: ['post.csv', 'user.csv'], edges: ['e.csv'] });
    expect([keyOf(graph), graph.report.edges]).toEqual(['title', { 'user:e:user': 1 }]);
  });

  test.each([
    ['name,id', 'v5,v6', 'name'],
    ['name,id', '5,6', 'id'],
    ['name,id', `v${SAMPLED_ROWS + 5},v${SAMPLED_ROWS + 6}`, 'name'],
    ['name,id', `${SAMPLED_ROWS + 5},${SAMPLED_ROWS + 6}`, 'id'],
    ['name,number', '5,6', 'number'],
  ])('of a long table %s with the edge %s is %s', async (header, edge, key) => {
    const vertices = `${header} ${rows(SAMPLED_ROWS + 10, (at) => `v${at},${at}`)}`;
    expect(keyOf(await importedRows(`src,dst,n ${edge},1`, vertices))).toBe(key);
  });
});

describe('ends that number different things', () => {
  const counts = async (...args) => (await importedRows(...args)).report.vertices;

  test.each([
    ['userId,filmId', { user: 2, film: 2 }],
    ['student_id,course_id', { student: 2, course: 2 }],
    ['user,item', { user: 2, item: 2 }],
    ['user_id,friend_id', { vertex: 2 }],
    ['parent_id,child_id', { vertex: 2 }],
    ['caller_id,callee_id', { vertex: 2 }],
    ['paper_id,cited_paper_id', { vertex: 2 }],
    ['task_id,depends_on_id', { vertex: 2 }],
    ['left_id,right_id', { vertex: 2 }],
    ['course_id,prerequisite_id', { vertex: 2 }],
    ['id1,id2', { vertex: 2 }],
    ['FromNodeId,ToNodeId', { vertex: 2 }],
  ])('%s give %j', async (header, expected) => expect(await counts(`${header} 1,2 2,1`)).toEqual(expected));

  test('are two types behind an id of the edge', async () =>
    expect(await counts('id,user_id,film_id 1,1,2 2,2,1')).toEqual({ user: 2, film: 2 }));

  test('share a type if no key is in both, or if that is stated', async () => {
    expect(await counts('userId,filmId,n u1,f1,1')).toEqual({ vertex: 2 });
    const edges = [{ path: 'e.csv', srcType: 'vertex', dstType: 'vertex' }];
    expect(await counts('userId,filmId 1,2 2,1', undefined, { edges })).toEqual({ vertex: 2 });
  });

  test('are kept apart if their numbers may meet past the first rows', async () =>
    expect(await counts(`userId,filmId ${rows(SAMPLED_ROWS + 1, () => '1,2')} 2,1`)).toEqual({
      user: 2,
      film: 2,
    }));

  test('are not guessed from unknown words, or among the keys of one vertex file', async () => {
    await expect(counts('drugId,geneId 1,1')).rejects.toMatchObject(ambiguous('SRC:EDGE:DST'));
    await expect(counts('userId,filmId 1,1', NUMBERED)).rejects.toMatchObject(ambiguous('SRC:EDGE:DST'));
  });

  test('get a warning if both are people', async () =>
    expect((await importedRows('buyer_id,seller_id 1,2 2,1')).warnings).toEqual([
      expect.stringContaining('SRC:EDGE:DST'),
    ]));
});

describe("Gephi's Type", () => {
  const gephi = (...types) =>
    `Source,Target,Type ${types.map((type, at) => `${at},${at + 1},${type}`).join(' ')}`;
  const isDirected = async (text, files) =>
    (await importedRows(text, undefined, files)).info.edges[0].directed;

  test('gives the direction, unless it is stated to be a plain property', async () => {
    expect(await isDirected(gephi('undirected', 'Undirected'))).toBe(false);
    expect(await isDirected(gephi('Directed', ''))).toBe(true);
    expect(await isDirected(gephi('Undirected', 'Toll'))).toBe(true);
    expect(await isDirected(gephi('Undirected'), { types: { Type: 'string' } })).toBe(true);
  });

  test('is refused if it is mixed, however late or in whichever file', async () => {
    const late = gephi(...Array(SAMPLED_ROWS + 1).fill('Directed'), 'Undirected');
    for (const text of [gephi('Directed', 'Undirected'), late])
      await expect(isDirected(text)).rejects.toMatchObject(ambiguous('--undirected'));
    const edges = ['e.csv', 'v.csv'].map((path) => ({ path, edgeType: 'e' }));
    await expect(
      importedRows(gephi('Directed'), gephi('Undirected'), { vertices: [], edges }),
    ).rejects.toMatchObject(ambiguous('--undirected'));
    expect(await isDirected(gephi('Directed', 'Undirected'), { undirected: true })).toBe(false);
  });
});

describe('a first row of plain words', () => {
  const UNHEADED = 'dog,eel ant,bee bee,cat';

  test('is not lost if it looks like the others, holds keys, or is an end', async () => {
    const all = `${BUGS} dog,4 eel,5`;
    for (const args of [[UNHEADED], [UNHEADED, all], ['src,dst dog,ant', UNHEADED]])
      await expect(importedRows(...args)).rejects.toMatchObject(ambiguous('--no-header'));
  });

  test('is not lost if it has an empty cell', async () => {
    const text = 'dog,eel, ant,bee,1 bee,cat,2';
    await expect(importedRows(text)).rejects.toMatchObject(ambiguous('--no-header'));
    expect(pairsOf(await importedRows(text, undefined, {}, { header: false }))).toBe(
      'ant>bee bee>cat dog>eel',
    );
  });

  test.each(['predator,prey', 'package,dependency', 'winner,loser'])(
    'is a header if it is %s',
    async (header) => {
      const graph = await importedRows(`${header} owl,ant hummingbird,grasshopper`);
      expect([pairsOf(graph), graph.warnings]).toEqual(['hummingbird>grasshopper owl>ant', []]);
    },
  );

  test('is a header if it holds no keys, or has a stated column', async () => {
    const graph = await importedRows(UNHEADED, BUGS);
    expect([pairsOf(graph), graph.warnings]).toEqual(['ant>bee bee>cat', []]);
    const endpoints = { e: ['eel', 'dog'] };
    expect(pairsOf(await importedRows(UNHEADED, undefined, { endpoints }))).toBe('bee>ant cat>bee');
  });
});

test("pandas' column numbers are no edge", async () => {
  expect(pairsOf(await importedRows(',0,1 0,7,8 1,8,9 2,9,7'))).toBe('7>8 8>9 9>7');
  await expect(importedRows('0,1 ant,bee')).rejects.toMatchObject(ambiguous('--header'));
  expect(pairsOf(await importedRows('0,1 ant,bee', undefined, {}, { header: true }))).toBe('ant>bee');
  expect(pairsOf(await importedRows('0,1 1,2'))).toBe('0>1 1>2');
});

test.each([
  ['src,dst ant,bee SRC,DST bee,cat', 'SRC>DST ant>bee bee>cat'],
  ['src,dst 1,2 dst,src 3,2', '1>2 3>2 dst>src'],
])('the second header of %s is an edge only on request', async (text, pairs) => {
  await expect(importedRows(text)).rejects.toMatchObject({ ...ambiguous('--repeated-header keep'), line: 3 });
  expect(pairsOf(await importedRows(text, undefined, {}, { repeatedHeader: 'keep' }))).toBe(pairs);
});

test('the plan says why', async () => {
  const at = folderWith({ 'v.csv': 'size,id\n1,ant\n2,bee\n', 'e.csv': 'w,to,from\n0.5,ant,bee\n' });
  const plan = describeSchema(
    await inferSchema(placed(at, { vertices: ['v.csv'], edges: ['e.csv'] }), OPTIONS),
  );
  expect(plan).toContain('the key is "id": by its name, and the ends match it');
  expect(plan).toContain('the ends are "from" and "to": by their names');
});

test.each(['dst,src,n ant,cat,1', 'note,x,n,y old,cat,1,ant'])(
  'an append finds the ends of %s',
  async (text) => {
    const { at, info } = await importedRows('src,dst,n,note ant,bee,1,new', BUGS);
    const more = folderWith({ 'e.csv': text.replaceAll(' ', '\n') });
    await appendFiles(at('out'), placed(more, { edges: ['e.csv'] }), OPTIONS);
    expect(pairsOf({ ...(await readGraph(at('out'))), info })).toBe('ant>bee cat>ant');
  },
);
