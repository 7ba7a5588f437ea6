import { addressOf, named } from '../address.js';
import { ask } from '../ask.js';
import { html } from '../dom.js';
import { isolate, quoted } from '../format.js';
import { later } from '../later.js';
import { notice, type View } from '../parts.js';
import type { Overview } from '../worker/overview.js';
import type { VertexName } from '../worker/vertices.js';
import { Scene } from './scene.js';
import { readSteps } from './walk.js';

export const exploreView: View = (graph, params, signal) => {
  for (const type of params.getAll('type')) named('vertex type', type, graph.vertices);
  const steps = readSteps(params);
  if (steps.length === 0) return invitation(graph);
  const searched = params.get('found');
  return later(signal, async (call) => {
    const names = steps.map((step) =>
      'select' in step ? step.select : 'pathTo' in step ? step.pathTo : undefined,
    );
    const vertices = await Promise.all(names.map((name) => name && ask('findVertex', name, call)));
    const missing = names.flatMap((name, at) => (name && !vertices[at] ? describeMissing(name) : []));
    if (!vertices.some((vertex, at) => vertex && 'select' in steps[at])) return missing.map(notice);

    const scene = new Scene(graph, signal);
    // The steps that start from a vertex go with it, if this version lacks it.
    let hasStart = false;
    for (const [at, step] of steps.entries()) {
      const vertex = vertices[at];
      if ('select' in step) hasStart = vertex !== undefined;
      if (!hasStart) continue;
      if ('more' in step) scene.apply(step);
      else if (vertex) scene.apply('select' in step ? { select: vertex } : { ...step, pathTo: vertex });
    }
    return [
      missing.map((text) => html('p', { class: 'warning' }, text)),
      searched !== null &&
        html(
          'a',
          { href: addressOf('search', { text: searched, all: '1' }) },
          `All matches for ${quoted(searched)}`,
        ),
      scene.element,
    ];
  });
};

function invitation({ vertices }: Overview): HTMLElement {
  const start = vertices.find(({ count }) => count);
  return html(
    'p',
    { class: 'notice' },
    'Find a vertex by its key or its text above, or follow a key in a table. ',
    start &&
      html(
        'a',
        { href: addressOf('explore', { type: start.name, id: '0' }) },
        `Start at the first ${isolate(start.name)}.`,
      ),
  );
}

function describeMissing({ type, key, id }: VertexName): string {
  return `No ${isolate(type)} has the ${key === undefined ? 'id' : 'key'} ${quoted(key ?? id ?? '')}.`;
}
