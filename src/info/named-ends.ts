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
  // Knowledge graphs go from head to tail.
  { src: ['head'], dst: ['tail'] },
  { src: ['from'], dst: ['to'], mayBePeriod: true },
  { src: ['start'], dst: ['end'], mayBePeriod: true },
];

/**
 * The pairs of names that differ only in a word for the source and its word for the destination, in any letter
 * case: `To` and `From`, or `sourceId` and `target_id`. The pair that is complete first comes first.
 */
export function findNamedEnds(names: readonly string[]): NamedEnds[] {
  const pairs = END_WORDS.flatMap(({ src, dst, mayBePeriod = false }) => {
    const destinations = new Map(names.toReversed().map((name) => [withoutWord(name, dst), name]));
    return names.flatMap((name) => {
      const rest = withoutWord(name, src);
      const other = rest === undefined ? undefined : destinations.get(rest);
      return other === undefined || other === name ? [] : [{ src: name, dst: other, mayBePeriod }];
    });
  });
  const position = ({ src, dst }: NamedEnds) => Math.max(names.indexOf(src), names.indexOf(dst));
  return pairs.sort((one, other) => position(one) - position(other));
}

/** The other words of a name that has one of these. */
function withoutWord(name: string, wanted: readonly string[]): string | undefined {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word) => word !== '');
  const at = words.findIndex((word) => wanted.includes(word));
  return at < 0 ? undefined : words.toSpliced(at, 1).join(' ');
}
