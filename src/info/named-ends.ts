/** Two columns whose names say that they are the source and the destination of an edge. */
export interface NamedEnds {
  readonly src: string;
  readonly dst: string;
  /** The names also serve for the two ends of a period, as `start_date` and `end_date` do. */
  readonly mayBePeriod: boolean;
}

const END_WORDS = [
  { src: ['source', 'src', 'origin'], dst: ['target', 'dst', 'dest', 'destination', 'tgt'] },
  { src: ['subject'], dst: ['object'] },
  { src: ['sender'], dst: ['receiver', 'recipient'] },
  // Knowledge graphs go from head to tail.
  { src: ['head'], dst: ['tail'] },
  { src: ['from'], dst: ['to'], mayBePeriod: true },
  { src: ['start'], dst: ['end'], mayBePeriod: true },
];

/** Words of different pairs go together only in a table that has no proper pair. */
const MIXED_WORDS = {
  src: ['source', 'src', 'from'],
  dst: ['target', 'dst', 'dest', 'destination', 'to'],
};

/** Few words that end in `id` are anything but a name for a key. */
const GLUED_ID = /^(?!(?:val|inval|hybr|liqu|sol|rap|flu|ac|lip|pa|gr|uu|gu)id$)(\p{L}{2,})id$/u;

/**
 * The pairs of names that differ only in a word for the source and its word for the destination, in any letter
 * case: `To` and `From`, or `sourceId` and `target_id`. The pair that is complete first comes first.
 */
export function findNamedEnds(names: readonly string[]): NamedEnds[] {
  const pairsOf = ({ src, dst, mayBePeriod = false }: (typeof END_WORDS)[number]) => {
    const destinations = new Map(names.toReversed().map((name) => [withoutWord(name, dst), name]));
    return names.flatMap((name) => {
      const rest = withoutWord(name, src);
      // `source_id` goes with `target_id`, or else with `target`.
      const spellings = rest === undefined ? [] : [rest, rest.replace(/(^| )id$/, ''), `${rest} id`.trim()];
      const [other] = spellings.flatMap((one) => destinations.get(one) ?? []);
      return other === undefined || other === name ? [] : [{ src: name, dst: other, mayBePeriod }];
    });
  };
  const proper = END_WORDS.flatMap(pairsOf);
  const pairs = proper.length > 0 ? proper : pairsOf(MIXED_WORDS);
  const position = ({ src, dst }: NamedEnds) => Math.max(names.indexOf(src), names.indexOf(dst));
  return pairs.sort((one, other) => position(one) - position(other));
}

/** The words of a name in lower case, so `user` and `id` for `userId`, `user_id` and `USERID`. */
export function wordsOfName(name: string): string[] {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(GLUED_ID, '$1 id')
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word) => word !== '');
}

/** The other words of a name that has one of these. */
function withoutWord(name: string, wanted: readonly string[]): string | undefined {
  const words = wordsOfName(name);
  const at = words.findIndex((word) => wanted.includes(word));
  return at < 0 ? undefined : words.toSpliced(at, 1).join(' ');
}
