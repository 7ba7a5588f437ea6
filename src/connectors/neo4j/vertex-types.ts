// Chooses a vertex type for each node, which may have any number of labels.
import { GraphArError, quote } from '../../errors.js';
import type { Context } from '../../runtime/index.js';

/** The nodes that have just these labels. */
export interface LabelSet {
  readonly labels: readonly string[];
  readonly count: number;
}

/** For each label, the properties that a constraint keeps unique. */
export type UniqueProperties = ReadonlyMap<string, readonly string[]>;

/**
 * The type of each set: the first of its labels that `keys` names; else one with a constraint; else the
 * commonest; else the first by name.
 */
export function chooseVertexTypes(
  context: Context,
  sets: readonly LabelSet[],
  unique: UniqueProperties,
  keys: Readonly<Record<string, string>> = {},
): string[] {
  const counts = new Map<string, number>();
  for (const { labels, count } of sets)
    for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + count);

  const stated = Object.keys(keys).filter((label) => label !== '*');
  const unknown = stated.find((label) => !counts.has(label));
  if (unknown !== undefined)
    throw new GraphArError(
      'INVALID_ARGUMENT',
      `keys (--key) names the label ${quote(unknown)}, which no node has`,
    );

  const byCount = [...counts]
    .sort(([a, one], [b, other]) => other - one || (a < b ? -1 : 1))
    .map(([label]) => label);
  const ranked = [...stated, ...byCount.filter((label) => unique.has(label)), ...byCount];
  return sets.map(({ labels, count }) => {
    const label = ranked.find((one) => labels.includes(one));
    if (label !== undefined) return label;
    const type = untakenName('node', (name) => counts.has(name));
    context.warn(`the nodes without a label (${count}) get the vertex type ${quote(type)}`);
    return type;
  });
}

export function untakenName(name: string, isTaken: (name: string) => boolean): string {
  return isTaken(name) ? untakenName(`${name}_`, isTaken) : name;
}
