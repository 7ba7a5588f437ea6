import { addressOf, named } from './address.js';
import { ask } from './ask.js';
import { type Child, fill, html, update } from './dom.js';
import { formatCount, isolate, sum } from './format.js';
import { freshnessNotice } from './freshness.js';
import { later } from './later.js';
import { errorText, reopenButton, type View } from './parts.js';
import { degreesView } from './views/degrees.js';
import { exploreView } from './views/explore.js';
import { layoutView } from './views/layout.js';
import { schemaView } from './views/schema.js';
import { searchForm, searchView } from './views/search.js';
import { tablesView } from './views/tables.js';
import { versionsView } from './views/versions.js';
import type { Overview } from './worker/overview.js';

/** Those with a title have a tab. */
const VIEWS: readonly { name: string; title?: string; view: View }[] = [
  { name: 'schema', title: 'Schema', view: schemaView },
  { name: 'layout', title: 'Layout', view: layoutView },
  { name: 'tables', title: 'Tables', view: tablesView },
  { name: 'degrees', title: 'Degrees', view: degreesView },
  { name: 'explore', title: 'Explore', view: exploreView },
  { name: 'versions', title: 'Versions', view: versionsView },
  { name: 'search', view: searchView },
];

// The version that was asked for may have been pruned, and then only the newest leads on.
document.body.append(
  later(new AbortController().signal, async (call) => page(await ask('overview', undefined, call)), [
    ' ',
    reopenButton(),
  ]),
);

function page(graph: Overview): Child {
  const tabs = new Map(
    VIEWS.filter(({ title }) => title).map(({ name, title }) => [
      name,
      html('a', { href: addressOf(name) }, title),
    ]),
  );
  const main = html('main');
  const search = searchForm(graph);
  let shown = new AbortController();
  const markTab = () => {
    const { name } = currentAddress();
    // A tab leads back to what it last showed.
    for (const [own, tab] of tabs)
      update(tab, {
        'aria-current': own === name && 'page',
        ...(own === name && { href: location.hash || addressOf(name) }),
      });
  };
  const show = () => {
    const { name, params } = currentAddress();
    markTab();
    shown.abort();
    shown = new AbortController();
    if (name === 'search') search.show(params);
    try {
      const { view } = named('page', name, VIEWS);
      fill(update(main, { class: name }), view(graph, params, shown.signal));
    } catch (error) {
      fill(main, errorText(error));
    }
  };
  addEventListener('hashchange', show);
  addEventListener('recorded', markTab);
  show();
  document.title = `${isolate(graph.name)} · graphar view`;
  const damaged = [...graph.vertices, ...graph.edges].filter(({ damage }) => damage);
  const warnings = [
    ...graph.warnings,
    ...damaged.map(({ name, damage }) => `${isolate(name)} is damaged. ${damage}`),
  ];
  const notices = [
    freshnessNotice(graph),
    warnings.map((warning) => html('p', { class: 'warning' }, warning)),
  ];
  return [
    html('header', {}, heading(graph), search.element, html('nav', {}, [...tabs.values()])),
    html('section', { 'aria-label': 'Notices' }, notices),
    main,
  ];
}

function currentAddress(): { name: string; params: URLSearchParams } {
  const [, name, query] = /^#?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return { name: name || VIEWS[0].name, params: new URLSearchParams(query) };
}

function heading({ name, location, version, vertices, edges }: Overview): HTMLElement {
  const total = (types: Overview['vertices' | 'edges'], one: string, many?: string) =>
    (types.some(({ damage }) => damage) ? 'at least ' : '') +
    formatCount(sum(types.map(({ count }) => count)), one, many);
  const facts = [
    total(vertices, 'vertex', 'vertices'),
    total(edges, 'edge'),
    ...(version ? [`version ${version}`] : []),
  ];
  return html('hgroup', {}, html('h1', { title: location }, name), html('p', {}, facts.join(' · ')));
}
