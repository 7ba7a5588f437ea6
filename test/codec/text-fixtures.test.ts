import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadCodec } from '../../src/codec/load.js';
import { describeWithData } from '../support/needs.js';
import { readChunk } from '../text/support.js';

const KNOWS = 'ordered_by_source/creationDate/part0/chunk0';
const PERSON = { _graphArVertexIndex: 'int64', firstName: 'string', lastName: 'string', gender: 'string' };

async function read(folder, type, path, types, names) {
  return readChunk(
    await loadCodec(type),
    readFileSync(join(folder, 'ldbc_sample', type, path)),
    types,
    names,
  );
}

describeWithData('GAR_TEST_DATA', 'the official text chunks', (folder) => {
  test('CSV and JSON hold the same people', async () => {
    const csv = await read(folder, 'csv', 'vertex/person/firstName_lastName_gender/chunk0', PERSON);
    expect([csv.firstName.length, csv.firstName[0], csv._graphArVertexIndex[99]]).toEqual([
      100,
      'Mahinda',
      99n,
    ]);
    expect(await read(folder, 'json', 'vertex/Person/id_firstName_lastName_gender/chunk0', PERSON)).toEqual(
      csv,
    );
  });

  test.each([
    ['csv', 'person_knows_person'],
    ['json', 'Person_Knows_Person'],
  ])('the timestamps in %s are those that Date reads', async (type, edge) => {
    const dates = async (as) =>
      (await read(folder, type, `edge/${edge}/${KNOWS}`, { creationDate: as })).creationDate;
    const texts = await dates('string');
    expect(texts[0]).toBe('2010-07-30T15:19:53.298+0000');
    expect(await dates('timestamp')).toEqual(texts.map((text) => BigInt(Date.parse(text))));
  });
});

describeWithData('GAR_TEST_DATA_2023', 'the older text chunks', (folder) => {
  test('a vertex chunk reads without an index column', async () => {
    const path = 'vertex/person/firstName_lastName_gender/chunk0';
    const { lastName } = await read(folder, 'csv', path, PERSON, ['lastName']);
    expect([lastName.length, lastName[0]]).toEqual([100, 'Perera']);
  });
});
