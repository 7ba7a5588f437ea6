// Finds ends such as `userId` and `filmId`, which number different things, so that user 1 is not film 1.
import { GraphArError, quote } from '../../errors.js';
import { findNamedEnds } from '../../info/index.js';
import { type Heading, headingNames } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { areTwins, namesKey, stemOf } from './column-names.js';
import { hasVertices, type Planning } from './planning.js';

const words = (text: string) => new RegExp(`^(${text.replaceAll(' ', '|')})s?$`);

/** These say how a vertex stands to another of its own type. */
const ROLE = words(
  'ancestor boss child cited citing contact descendant father followed followee follower following friend loser ' +
    'manager mother neighbor neighbour next other parent partner peer prev previous receiver recipient reference ' +
    'related reply sender similar spouse supervisor winner advisor borrower dependency dependent depends downstream ' +
    'duplicate left mentor predecessor prerequisite referrer reports right sibling successor upstream',
);
const PERSON = words(
  'actor artist author buyer client customer director doctor employee member owner patient person player seller ' +
    'student teacher user visitor',
);
const THING = words(
  'album article book business category city club comment company country course department event film forum ' +
    'game genre group item movie order page paper place playlist post product project recipe repo restaurant ' +
    'school skill song store tag team topic track venue video',
);

/** The two vertex types that the names of the ends give, if one type would merge different vertices. */
export async function typesOfIdSpaces(
  table: InputTable,
  ends: readonly Heading[],
  given: readonly { stated?: string; hint?: string }[],
  planning: Planning,
): Promise<string[] | undefined> {
  // LDBC's headers, such as `Person.id`, name the types themselves.
  const isMarked = ends.some(({ role, text }) => role !== 'property' || /\.id\b/i.test(text));
  const isSettled = isMarked || given.some(({ stated, hint }) => (stated ?? hint) !== undefined);
  if (isSettled || planning.vertices.filter(hasVertices).length > 1) return undefined;
  const stems = ends.map(stemOf);
  const [src, dst] = stems.map((stem) => stem.at(-1) ?? '');
  if (!table.hasNames || !src || !dst || areOfOneKind(ends, stems)) return undefined;
  const areKnown = [src, dst].every((noun) => PERSON.test(noun) || THING.test(noun));
  const areApart = areKnown && [src, dst].some((noun) => THING.test(noun));
  const createsAll = planning.createsVertices && !planning.vertices.some(hasVertices);
  if (!areApart && !(createsAll && ends.every(namesKey))) return undefined;

  const [one, other] = (await table.sample(ends)).map(({ sample }) => sample);
  // Numbers that do not meet in the first rows may do so later.
  const mayMeet = createsAll && areApart && !one.isComplete && one.isInteger && other.isInteger;
  if (!mayMeet && !one.overlaps(other)) return undefined;
  // Another edge table could not know which of the new types its own ends are of.
  if (areApart && createsAll && planning.edgeTables.length === 1) return [src, dst];

  const reason =
    `${headingNames(ends).map(quote).join(' and ')} have values in common, but may number different things; ` +
    `name the types of the ends, as in --edges SRC:EDGE:DST=FILE, with one type twice if they are the same`;
  if (!areKnown || areApart) throw new GraphArError('AMBIGUOUS_INPUT', reason, { file: table.file });
  planning.sources.context.warn(`${table.file}: ${reason}`);
  return undefined;
}

/** Names that start alike, as `caller` and `callee` do, or that share a word are taken to be of one type. */
function areOfOneKind(ends: readonly Heading[], [src, dst]: readonly string[][]): boolean {
  const isNoun = (word: string) => PERSON.test(word) || THING.test(word);
  const areAlike = (one: string, other: string) =>
    one === other || (one.slice(0, 4) === other.slice(0, 4) && !(isNoun(one) && isNoun(other)));
  return (
    areTwins(ends[0], ends[1]) ||
    findNamedEnds(headingNames(ends)).length > 0 ||
    [...src, ...dst].some((word) => ROLE.test(word)) ||
    src.some((one) => dst.some((other) => areAlike(one, other)))
  );
}
