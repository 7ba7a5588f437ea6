import type { DiffSummary } from '../../src/diff/summary.js';
import type { GraphVersion } from '../../src/update/list-versions.js';
import { ask } from '../ask.js';
import { type Child, fill, html } from '../dom.js';
import { formatNumber, isolate } from '../format.js';
import { later } from '../later.js';
import { edgeTitle, notice, table, type View } from '../parts.js';
import type { Overview } from '../worker/overview.js';

export const versionsView: View = (graph, _, signal) =>
  later(signal, async (call) => {
    const log = await ask('versions', undefined, call);
    if (log.length === 0)
      return notice('The archive has no versions. It gets its first when this library next writes to it.');
    const cards = log.map((entry, at) => {
      const { version, operation, time } = entry;
      const before: GraphVersion | undefined = log[at - 1];
      const body = html('div', {}, countsTable(graph, entry, before));
      const compare = () =>
        fill(
          changes,
          later(signal, async (call) =>
            describe(graph, await ask('changes', { from: before.version, to: version }, call)),
          ),
        );
      const changes: HTMLElement = html(
        'div',
        {},
        before &&
          html(
            'p',
            { class: 'offer' },
            html('button', { click: compare }, `Compare its rows with version ${before.version}`),
          ),
      );
      const open = html('a', { href: `?at=${version}#schema` }, `Open version ${version}`);
      const facts = [operation, ...(time ? [time.replace('T', ' ').replace(/(\.\d+)?Z$/, ' UTC')] : [])].join(
        ' · ',
      );
      const title = html(
        'h2',
        {},
        `Version ${version}`,
        html('small', {}, facts, ' · ', version === graph.version ? 'on this page' : open),
      );
      return html('section', { class: 'card' }, title, body, changes);
    });
    return [
      cards.reverse(),
      log.length === 1 &&
        notice('The archive keeps no earlier version. A write with --keep-versions makes it keep them.'),
    ];
  });

function countsTable(graph: Overview, entry: GraphVersion, before?: GraphVersion): HTMLElement {
  const rows = (['vertices', 'edges'] as const).flatMap((kind) => {
    const [now, then] = [entry, before].map((one) => new Map(Object.entries(one?.[kind] ?? {})));
    return [...new Set([...now.keys(), ...then.keys()])].map((type) => {
      const change = (now.get(type) ?? 0) - (then.get(type) ?? 0);
      const signed = change.toLocaleString('en-US', { signDisplay: 'exceptZero' });
      return [titleOf(graph, type), formatNumber(now.get(type) ?? 0), before && signed];
    });
  });
  return table(['Type', 'Rows', before && 'Change'], rows, [false, true, true]);
}

function describe(graph: Overview, { isSame, vertices, edges, definitions }: DiffSummary): Child {
  if (isSame) return notice('No row and no definition differs.');
  const rows = [...Object.entries(vertices), ...Object.entries(edges)].map(
    ([type, { added, changed, removed }]) => [
      titleOf(graph, type),
      ...[added, changed, removed].map((count) => formatNumber(count)),
    ],
  );
  return html(
    'div',
    { class: 'changes' },
    table(['Type', 'Added', 'Changed', 'Removed'], rows, [false, true, true, true]),
    definitions.map(({ type, description }) =>
      html('p', { class: 'offer' }, `${titleOf(graph, type)}: ${description}`),
    ),
  );
}

/** The version on the page may lack a type that another has. */
function titleOf({ edges }: Overview, type: string): string {
  const edge = edges.find(({ name }) => name === type);
  return edge ? edgeTitle(edge) : type.split(':').map(isolate).join(':');
}
