import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { commonType, guessedType } from '../../src/column/common-type.js';
import { SCALAR_TYPES } from '../../src/column/types.js';
import { columnOfValues } from '../../src/convert/arrow/object-values.js';
import { castColumn } from '../../src/convert/cast.js';
import { textAt } from '../../src/text/index.js';
import { imported, typesOf } from './support.js';

const SCALARS = [...SCALAR_TYPES, 'int53', 'null'];
const GUESSES = [...SCALARS, ...SCALARS.map((type) => `list<${type}>`)];

describe('the common type', () => {
  test.each([
    ['null', 'bool', 'bool'],
    ['int32', 'int64', 'int64'],
    ['int32', 'float', 'double'],
    ['int53', 'float', 'double'],
    ['int53', 'double', 'double'],
    ['int64', 'double', 'string'],
    ['int64', 'float', 'string'],
    ['date', 'timestamp', 'timestamp'],
    ['time', 'timestamp', 'string'],
    ['bool', 'int32', 'string'],
    ['list<int32>', 'list<float>', 'list<double>'],
    ['list<null>', 'list<date>', 'list<date>'],
    ['list<int32>', 'int32', 'string'],
  ])('of %s and %s is %s', (one, other, common) => {
    expect(commonType(one, other)).toBe(common);
  });

  test('does not depend on the order of the types', () => {
    const differs = ([a, b, c]) => commonType(commonType(a, b), c) !== commonType(commonType(c, b), a);
    const triples = GUESSES.flatMap((a) => GUESSES.flatMap((b) => GUESSES.map((c) => [a, b, c])));
    expect(triples.filter(differs)).toEqual([]);
  });

  test('holds every number of both types exactly', () => {
    const numbers = {
      int32: fc.integer(),
      int53: fc.maxSafeInteger(),
      int64: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
      float: fc.float(),
      double: fc.double(),
    };
    for (const [own, values] of Object.entries(numbers)) {
      for (const other of Object.keys(numbers)) {
        const keepsValue = fc.property(values, (value) => {
          const column = columnOfValues([value], guessedType(own));
          const widened = castColumn(column, guessedType(commonType(own, other)));
          expect(textAt(castColumn(widened, guessedType(own)), 0)).toBe(textAt(column, 0));
        });
        fc.assert(keepsValue, { seed: 12, numRuns: 30 });
      }
    }
  });
});

describe('a property in two files', () => {
  const LARGE = '9007199254740993';
  const vertices = ['a.csv', 'b.csv'].map((path) => ({ path, type: 'p' }));
  const twoFiles = (a, b) => imported({ 'a.csv': a, 'b.csv': b }, { vertices });

  test.each([
    ['id,x\n1,7\n', 'id,x\n2,1.5\n', 'double', [7, 1.5]],
    [`id,x\n1,${LARGE}\n`, 'id,x\n2,1.5\n', 'string', [LARGE, '1.5']],
    ['id:ID,x:long\n1,7\n', 'id:ID,x:double\n2,1.5\n', 'double', [7, 1.5]],
    ['id:ID,x:int\n1,16777217\n', 'id:ID,x:float\n2,1.5\n', 'double', [16777217, 1.5]],
  ])('%j and %j make a %s', async (a, b, type, values) => {
    const graph = await twoFiles(a, b);
    expect(typesOf(graph.info.vertices[0]).x).toBe(type);
    expect(graph.vertices.p.map(({ x }) => x)).toEqual(values);
  });

  test('is text if a number past the first rows is too large for a double', async () => {
    const rows = Array.from({ length: 40_000 }, (_, row) => `${row + 3},${row}\n`).join('');
    const graph = await twoFiles(`id,x\n${rows}1,${LARGE}\n`, 'id,x\n2,1.5\n');
    expect(graph.vertices.p.slice(-2).map(({ x }) => x)).toEqual([LARGE, '1.5']);
  });

  test('refuses a declared long that a double would round', async () => {
    const graph = twoFiles(`id:ID,x:long\n1,${LARGE}\n`, 'id:ID,x:double\n2,1.5\n');
    await expect(graph).rejects.toMatchObject({ code: 'INVALID_VALUE', line: 2, column: 'x', value: LARGE });
  });
});
