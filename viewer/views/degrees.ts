import { addressOf, go, named, record } from '../address.js';
import { ask } from '../ask.js';
import { type Child, fill, html } from '../dom.js';
import { formatCount, formatFigure, formatNumber, isolate } from '../format.js';
import { later } from '../later.js';
import {
  cellText,
  colourOf,
  dropDown,
  edgeTitle,
  noRows,
  notice,
  table,
  type View,
  vertexLink,
} from '../parts.js';
import { type Side, sidesOf } from '../sides.js';
import type { Bin, Degrees } from '../worker/degrees.js';
import { scanOffer } from './scan-offer.js';

const TITLES = { out: 'Out-degree', in: 'In-degree', both: 'Degree' };

export const degreesView: View = (graph, params, signal) => {
  if (graph.edges.length === 0 && !params.has('edge')) return notice('The graph has no edge types.');
  const edge = named('edge type', params.get('edge') ?? graph.edges[0].name, graph.edges);
  const options = graph.edges.map((each) => [each.name, edgeTitle(each)] as const);
  const chooser = dropDown('Edge type', options, edge.name, (name) =>
    go(addressOf('degrees', { edge: name })),
  );
  const scans = params.getAll('scan');
  const card = (side: Side) => {
    const { direction, type } = side;
    const body = html('div');
    const load = () =>
      later(signal, async (call) => describe(await ask('degrees', { edge: edge.name, direction }, call)));
    const accept = () => {
      scans.push(direction);
      record(addressOf('degrees', [['edge', edge.name], ...scans.map((scan) => ['scan', scan])]), {
        replace: true,
      });
      fill(body, load());
    };
    fill(body, (!scans.includes(direction) && scanOffer(side, accept)) || load());
    return html(
      'section',
      { class: 'card', ...colourOf(graph, type) },
      html('h2', {}, `${TITLES[edge.directed ? direction : 'both']} of ${isolate(type)}`),
      body,
    );
  };
  return [
    html('div', { class: 'toolbar' }, chooser),
    edge.count ? html('div', { class: 'pair' }, sidesOf(edge).map(card)) : noRows(edge),
  ];
};

function describe({ bins, min, median, mean, max, top }: Degrees): Child {
  const figures = Object.entries({ min, median, mean, max }).map(([name, value]) =>
    html('div', {}, html('dt', {}, name), html('dd', {}, formatFigure(value))),
  );
  const hasCaptions = top.some(({ caption }) => caption !== undefined);
  const rows = top.map(({ degree, ...vertex }) => [
    vertexLink(vertex),
    vertex.caption !== undefined && cellText(vertex.caption),
    formatNumber(degree),
  ]);
  return [
    html('dl', { class: 'figures' }, figures),
    histogram(bins),
    table(['Most connected', hasCaptions && 'Name', 'Degree'], rows, [false, false, true]),
  ];
}

function histogram(bins: readonly Bin[]): HTMLElement {
  const tallest = Math.max(...bins.map(({ vertices }) => vertices));
  const rows = bins.map(({ first, last, vertices }) => [
    first === last ? formatNumber(first) : `${formatNumber(first)}–${formatNumber(last)}`,
    formatNumber(vertices),
    vertices > 0 &&
      html('span', {
        class: 'bar',
        title: formatCount(vertices, 'vertex', 'vertices'),
        '--share': vertices / tallest,
      }),
  ]);
  return html('div', { class: 'histogram' }, table(['Degree', 'Vertices', ''], rows, [true, true]));
}
