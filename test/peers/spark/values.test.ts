// Spark's expressions against the local parsers and casts, on the same values.
import { expect, test } from 'vitest';
import { canCast, castColumn } from '../../../src/convert/cast.js';
import { inlineRows } from '../../../src/spark/job/cluster.js';
import { castValue } from '../../../src/spark/values/cast.js';
import { parseText } from '../../../src/spark/values/parse.js';
import { canonicalText } from '../../../src/spark/values/spell.js';
import { createBuilder } from '../../../src/text/builder.js';
import { valuesOf } from '../../support/columns.js';
import { describeOnSpark } from './suite.js';

const TEXTS = [
  ...`0 1 -0 007 +1 2.0 2.5 1,5 .5 5. 1e3 1e-3 12e-1 1e400 1e-400 0x10 1d 1_0 - 16777217 2147483647 2147483648
  -2147483648 9007199254740993 9223372036854775807 9223372036854775808 -9223372036854775808 0.1 0.30000000000000004
  0.123456789012345678901 1.00000000000000000000000000000000000000001 3.4028236e38 NaN nan -nan inf -Infinity true
  FALSE yes t 2020-02-29 2021-02-29 2020-1-2 2020 0000-01-01 -000001-03-04 +012345-06-07 1582-10-10 1969-12-31T23:59:59.999Z
  2020-01-02T03:04 2020-01-02t03:04z 2020-01-02T03:04+0130 2020-01-02T03:04+00:00 2020-01-02T01:00:00+01 2020-01-02T03:04:05.006000-01:30
  2020-01-02T03:04:05.0061 2020-01-02T24:00:00 2020-01-02T03:04:05UTC 2020-01-02T [] [1,null] [1.50,"2"] [1e2,-0]
  [9007199254740993] ["a\\"1","\\u00e9",true] [1,] [1]x 1;;2 a;b;`.split(/\s+/),
  ...[' 1', '1\n', '2020-01-02 03:04:05', '[ 1 , 2 ]', '1 ; 2'],
];
const TYPES = ['bool', 'int32', 'int64', 'float', 'double', 'date', 'timestamp'];

/** A column of the texts, with null where one does not fit. */
function parse(texts, type, spelling = { strictness: 'stated' }) {
  const builder = createBuilder(type, texts.length, spelling);
  for (const [row, text] of texts.entries()) {
    const bytes = Buffer.from(text ?? '');
    if (text === null || builder.set(row, bytes, 0, bytes.length)) builder.setNull(row);
  }
  return builder.finish(texts.length);
}

describeOnSpark('values on Spark', (spark) => {
  /** Each case is `{ name, sql, type, expected }`, where `sql` may use `text` and a column for each type. */
  async function differences(cases) {
    await spark.session.setConfig({ 'spark.sql.session.timeZone': 'UTC' });
    const typed = TYPES.map((type) => `${parseText('text', type, { strictness: 'stated' })} AS \`${type}\``);
    const rows = `SELECT *, ${typed} FROM (${inlineRows(
      'text STRING',
      TEXTS.map((text) => ({ text })),
    )})`;
    const values = `SELECT ${cases.map(({ sql }, at) => `${sql} AS v${at}`)} FROM (${rows})`;
    const table = await spark.session.sql(
      `SELECT ${cases.map(({ type }, at) => `${canonicalText(`v${at}`, type)} AS t${at}`)} FROM (${values})`,
    );
    return cases.flatMap(({ name, type, expected }, at) => {
      const [found, wanted] = [valuesOf(parse([...table.getChildAt(at)], type)), valuesOf(expected)];
      const show = (value) =>
        Array.isArray(value) ? `[${value.map(show)}]` : Object.is(value, -0) ? '-0' : String(value);
      return TEXTS.flatMap((text, row) =>
        show(found[row]) === show(wanted[row])
          ? []
          : [`${name} of ${text}: ${show(found[row])}, not ${show(wanted[row])}`],
      );
    });
  }

  test('text is parsed as it is locally', async () => {
    const spellings = [
      ...['stated', 'lossless', 'exact'].flatMap((strictness) => TYPES.map((type) => [type, { strictness }])),
      ['double', { strictness: 'exact', decimalComma: true }],
      ...['list<int64>', 'list<double>', 'list<string>'].map((type) => [type, { strictness: 'lossless' }]),
      ...['list<int32>', 'list<string>'].map((type) => [type, { strictness: 'stated', listSeparator: ';' }]),
    ];
    const found = await differences(
      spellings.map(([type, spelling]) => ({
        name: `${type} ${JSON.stringify(spelling)}`,
        sql: parseText('text', type, spelling),
        type,
        expected: parse(TEXTS, type, spelling),
      })),
    );
    // Spark refuses what is past its range, and long numbers that it cannot prove to be exact.
    expect(
      found.filter(
        (line) => !/^(float|double|timestamp) .* of -?(2147483648|92233720368547758\d\d): null/.test(line),
      ),
    ).toEqual([]);
  });

  test('values are cast as they are locally', async () => {
    const pairs = TYPES.flatMap((from) => [...TYPES, 'string'].map((to) => [from, to])).filter(
      ([from, to]) => from !== to && canCast(from, to) && !(to === 'string' && /float|double/.test(from)),
    );
    // Spark's timestamps end about 292,000 years from 1970.
    const inRange = (column) => {
      const valid = Uint8Array.from(
        valuesOf(column),
        (value) => value !== null && Math.abs(Number(value)) < 9.2e15,
      );
      return column.kind === 'timestamp' ? { ...column, valid } : column;
    };
    const found = await differences(
      pairs.map(([from, type]) => ({
        name: `${from} to ${type}`,
        sql: castValue(`\`${from}\``, from, { name: 'x', type }),
        type,
        expected: inRange(castColumn(inRange(parse(TEXTS, from)), type, () => {})),
      })),
    );
    expect(found).toEqual([]);
  });
});
