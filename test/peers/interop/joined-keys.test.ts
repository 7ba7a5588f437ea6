import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FILE_TYPES } from '../../../src/codec/codec.js';
import { GraphWriter } from '../../../src/graphar.js';
import { quiet } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { missing, official } from './peers.js';

describeUnless(missing, 'a key of several columns', () => {
  test.each(FILE_TYPES)('is a plain string key to the official reader: %s', async (fileType) => {
    const folder = tempFolder();
    const places = [
      { country: 'NO', zip: 1n },
      { country: 'S,E', zip: 1n },
    ];
    await new GraphWriter()
      .putVertexData('place', places, { primaryKey: ['country', 'zip'] })
      .putEdgeData(['place', 'road', 'place'], [{ a: 'S,E', b: 'NO', zip: 1 }], {
        src: ['a', 'zip'],
        dst: ['b', 'zip'],
      })
      .write(folder, { ...quiet, fileType });
    const fields = Object.entries({ 'country+zip': 'string', country: 'string', zip: 'int64' }).map(
      ([name, type]) => ({ name, type }),
    );
    const types = { vertices: [{ type: 'place', fields }], edges: [{ edgeType: 'road', fields: [] }] };
    const file = join(folder, 'graph.graph.yml');
    const { vertices, edges } = await official.read(file, types);
    expect(vertices.place).toEqual([
      { 'country+zip': '["NO","1"]', ...places[0] },
      { 'country+zip': '["S,E","1"]', ...places[1] },
    ]);
    expect(Object.values(edges)).toEqual([{ ordered_by_source: [{ src: 1, dst: 0 }] }]);
  });
});
