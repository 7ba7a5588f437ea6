import { expect, test } from 'vitest';
import { GraphInfo } from '../../src/info/graph-info.js';
import { defineGraph, LAYOUT_RULES, relayout } from '../../src/info/layout.js';
import { portabilityWarnings } from '../../src/info/portability.js';
import { checkOptions } from '../../src/runtime/options.js';
import { edge, failure, group, vertex } from './support.js';

const fields = [
  { name: 'name', type: 'string', nullable: false },
  { name: 'id', type: 'int64' },
  { name: 'age', type: 'int32' },
];
const shape = {
  vertices: [{ type: 'p', fields, primaryKey: 'id' }],
  edges: [{ srcType: 'p', edgeType: 'knows', dstType: 'p', fields: [] }],
};

test('a new graph has the default layout, and its key in a group of its own', () => {
  expect(defineGraph(shape, {})).toMatchObject({
    name: 'graph',
    vertices: [
      {
        chunkSize: 262144,
        propertyGroups: [
          { prefix: 'id/', fileType: 'parquet', properties: [{ isPrimary: true }] },
          { prefix: 'name_age/', properties: [{ isNullable: false }, { isNullable: true }] },
        ],
      },
    ],
    edges: [
      { chunkSize: 4194304, directed: true, adjLists: [{ type: 'ordered_by_source' }], propertyGroups: [] },
    ],
  });
});

test('a new layout changes only what it states', () => {
  const source = defineGraph(shape, { name: 'g', fileType: 'csv', vertexChunkSize: 4, edgeChunkSize: 9 });
  expect(relayout(source.with({ prefix: '/data' }), {})).toEqual(source);
  const changes = { vertexChunkSize: 2, adjLists: ['unordered_by_dest', 'ordered_by_source'] };
  expect(relayout(source, changes)).toEqual(
    defineGraph(shape, { name: 'g', fileType: 'csv', edgeChunkSize: 9, ...changes }),
  );
  expect(relayout(source, { fileType: 'orc', name: 'h', edgeChunkSize: 1 })).toEqual(
    defineGraph(shape, { name: 'h', fileType: 'orc', vertexChunkSize: 4, edgeChunkSize: 1 }),
  );
});

test.each([
  { name: '' },
  { fileType: 'xml' },
  { edgeChunkSize: '5' },
  { adjLists: [] },
  { adjLists: 'ordered_by_dest' },
])('the layout %j is a wrong argument', async (layout) =>
  expect((await failure(() => checkOptions('write', layout, LAYOUT_RULES))).code).toBe('INVALID_ARGUMENT'),
);

const holding = (property, fileType = 'parquet') => ({
  vertices: [
    vertex('v', {
      propertyGroups: [{ fileType, properties: [{ name: 'p', dataType: 'string', ...property }] }],
    }),
  ],
});

test.each([
  [holding({ dataType: 'list<float>', name: "it's #1: a" }), [/Java.*list<T>/]],
  [{ vertices: [vertex('v', { labels: ['a', 'b'] })], labels: ['b', 'a'] }, []],
  [holding({ dataType: 'time' }), [/C\+\+.* time: "p" of vertex type "v"/]],
  [holding({ dataType: 'list<bool>' }), [/C\+\+.*list<bool>/]],
  [holding({ dataType: 'list<int32>' }, 'csv'), [/Java.*list<T>/, /C\+\+.*Spark.*lists in CSV/]],
  [holding({}, 'json'), [/C\+\+.*json.*Java/]],
  [holding({ cardinality: 'set' }), [/Spark.*cardinality/]],
  [
    { vertices: [vertex('v', { propertyGroups: [group(...'äöüßé')] })] },
    [/C\+\+.*ASCII.*"ä", "ö", "ü" and 2 more/],
  ],
  [{ labels: ['x'], extraInfo: { a: 'b' } }, [/Spark.*labels/, /Spark.*extra_info/]],
  [{ edges: [edge('a_b:c:d'), edge('a:b_c:d')] }, [/confuse/]],
])('the official readers and %j', (init, expected) => {
  const warnings = portabilityWarnings(new GraphInfo({ name: 'g', ...init }));
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});
