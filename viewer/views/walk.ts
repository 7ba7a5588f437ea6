// What the user has done in the explorer, as the address spells it. Doing it all again gives the same picture.
import { paramsOf } from '../address.js';
import type { Side } from '../sides.js';
import type { PathQuestion } from '../worker/path.js';
import type { Vertex, VertexName } from '../worker/vertices.js';

/** `edge` is absent for all edge types. */
export type PathChoice = Pick<PathQuestion, 'weight' | 'isEitherWay'> & { readonly edge?: string };

/** A step selects a vertex, or starts from the selected one: it loads more of a side's edges, or finds a path. */
export type Step<End = Vertex> =
  { readonly select: End } | { readonly more: string } | { readonly pathTo: End; readonly along: PathChoice };

export function sideName({ edge, direction }: Side): string {
  return `${direction}:${edge.name}`;
}

export function spellStep(step: Step): string[][] {
  if ('select' in step) return paramsOf(step.select);
  if ('more' in step) return [['more', step.more]];
  const { edge, weight, isEitherWay } = step.along;
  const stated = Object.entries({ edge, weight, direction: isEitherWay ? 'both' : undefined });
  const query = new URLSearchParams([
    ...paramsOf(step.pathTo),
    ...stated.flatMap(([name, value]) => (value ? [[name, value]] : [])),
  ]);
  return [['path', String(query)]];
}

export function readSteps(params: URLSearchParams): Step<VertexName>[] {
  const steps: Step<VertexName>[] = [];
  let type = params.get('type') ?? '';
  const entries = [...params];
  for (const [at, [name, value]] of entries.entries()) {
    const [next, nextValue] = entries[at + 1] ?? [];
    if (name === 'type') type = value;
    if (name === 'key')
      steps.push({ select: { type, key: value, id: next === 'id' ? nextValue : undefined } });
    if (name === 'id' && entries[at - 1]?.[0] !== 'key') steps.push({ select: { type, id: value } });
    if (name === 'more') steps.push({ more: value });
    if (name === 'path') {
      const { type = '', key, id, edge, weight, direction } = Object.fromEntries(new URLSearchParams(value));
      steps.push({ pathTo: { type, key, id }, along: { edge, weight, isEitherWay: direction === 'both' } });
    }
  }
  return steps;
}
