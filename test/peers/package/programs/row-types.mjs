// Writes two graphs and their row types. The real rows of the one with odd names go into a program that must compile too.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { GraphReader, GraphWriter } from 'graphar-ts';

const options = { overwrite: true, onWarning() {} };
const typesOf = (...args) =>
  execFileSync('node_modules/.bin/graphar', ['types', ...args], { encoding: 'utf8' });

await new GraphWriter()
  .putVertexData('person', [{ id: 933, name: 'Ada' }])
  .putVertexData('firm', [{ code: 'ACME' }])
  .putEdgeData(['person', 'works at', 'firm'], [{ from: 933, to: 'ACME', since: new Date(0) }])
  .write('social', options);
writeFileSync('social.mts', typesOf('social'));

const NAMES = [
  'class',
  'string',
  'Object',
  'int64',
  'a b',
  'a-b',
  '1',
  '人',
  '😀',
  '*/',
  'x\n}',
  'x\u2028}',
  '"\\',
  '__proto__',
  'src',
];
const VALUES = [2n ** 60n, 1, Number.NaN, true, 'text', new Date(0), [1, null], [0.5, Infinity], ['a'], null];
const properties = Object.fromEntries(NAMES.map((name, at) => [name, VALUES[at % VALUES.length]]));
const writer = new GraphWriter();
for (const name of NAMES) {
  writer.putVertexData(name, [{ key: 1, ...properties, ':LABEL': ['it"s', 'b'] }], { primaryKey: 'key' });
  writer.putEdgeData([name, name, NAMES[0]], [{ one: 1, other: 1, ...properties }], {
    src: 'one',
    dst: 'other',
  });
}
await writer.write('odd', options);

for (const bigint of [false, true]) {
  const graph = await GraphReader.open('odd', { bigint });
  const types = typesOf('odd', ...(bigint ? ['--bigint'] : []));
  const lines = [];
  for (const [, call, name, args] of types.matchAll(/^\/\/ graph\.(\w+)<(\w+)[\w, ]*>\((.*)\)$/gm)) {
    const { value: row } = await graph[call](...JSON.parse(`[${args}]`))
      .rows()
      .next();
    const json = JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? `${value}n` : value));
    lines.push(
      `export const row${lines.length}: ${name} = ${json.replace(/"(\d+n)"/g, '$1').replaceAll('\u2028', '\\u2028')};`,
    );
  }
  writeFileSync(bigint ? 'odd-bigint.mts' : 'odd.mts', `${types}\n${lines.join('\n')}\n`);
  console.log(lines.length);
}
