// It is only compiled. `graphar types` prints social.mts.
import { type Condition, GraphReader, GraphWriter, type Neighbor, type PlainRow } from 'graphar-ts';
import type { Firm, Int64, Person, PersonWorksAtFirm } from './social.mjs';

type Same<One, Other> = [One, keyof One] extends [Other, keyof Other]
  ? [Other] extends [One]
    ? true
    : false
  : false;
declare function isExactly<Wanted>(): <Given>(value: Given, same: Same<Given, Wanted>) => void;

const graph = await GraphReader.open('social');
const people = graph.vertices<Person>('person');
const jobs = graph.edges<PersonWorksAtFirm, Person, Firm>('person', 'works at', 'firm');

isExactly<Person | undefined>()(await people.get(933), true);
isExactly<{ id: Int64 } | undefined>()(await people.get(933, { columns: ['id'] }), true);
for await (const person of people.rows({ columns: ['name'], where: { not: { column: 'id', gt: 1 } } })) {
  isExactly<{ name: string | null }>()(person, true);
  // @ts-expect-error It was not asked for.
  person.id;
}
for await (const person of people.rows({ where: { column: 'id', gt: 1 } })) isExactly<Person>()(person, true);
for await (const job of jobs.rows())
  isExactly<{ src: Int64; dst: string; since: string | null }>()(job, true);

isExactly<Neighbor<Firm, PersonWorksAtFirm>[]>()(await jobs.neighborRows(933), true);
const [staff] = await jobs.neighborRows('ACME', {
  direction: 'in',
  columns: ['name'],
  edgeColumns: ['since'],
});
isExactly<{ name: string | null }>()(staff.vertex, true);
isExactly<{ since: string | null }>()(staff.edge, true);

const named: Condition<keyof Person> = { column: 'name', isNull: false };
people.scan({ columns: ['_graphArVertexIndex', 'name'], where: named });
jobs.scan({ columns: ['_graphArSrcIndex', 'since'] });
new GraphWriter()
  .putVertexData('person', people.rows(), { primaryKey: ['id', 'name'], types: { name: 'json' } })
  .putEdgeData(['person', 'works at', 'firm'], jobs.rows());

// @ts-expect-error There is no such column, here and below.
people.get(933, { columns: ['nmae'] });
// @ts-expect-error
people.rows({ columns: ['nmae'] });
// @ts-expect-error
people.rows({ where: { or: [{ and: [{ not: { column: 'nmae', eq: 1 } }] }] } });
// @ts-expect-error
people.scan({ columns: ['nmae'] });
// @ts-expect-error
people.readByIds(0, { columns: ['nmae'] });
// @ts-expect-error
jobs.rows({ where: { column: 'name', eq: 1 } });
// @ts-expect-error An Arrow table has ids, and not the keys of the ends.
jobs.scan({ columns: ['src'] });
// @ts-expect-error The neighbours of a person are firms.
jobs.neighborRows(933, { columns: ['name'] });
// @ts-expect-error
jobs.neighborRows(933, { edgeColumns: ['name'] });
// @ts-expect-error There is no such type.
new GraphWriter().putVertexData('person', [], { types: { name: 'text' } });

// Without a row type, any name compiles.
isExactly<PlainRow | undefined>()(await graph.vertices('person').get(933), true);
isExactly<Neighbor[]>()(await graph.edges('person', 'works at', 'firm').neighborRows(933), true);
