import { addressOf } from '../address.js';
import { svg } from '../dom.js';
import { formatSize, isolate, shorten } from '../format.js';
import { colourOf } from '../parts.js';
import type { EdgeType, Overview, Size } from '../worker/overview.js';
import { arrowhead, boundsOf, type Point, towards } from './geometry.js';
import { placeShapes } from './schema-placement.js';

const RADIUS = 46;
const LINE_HEIGHT = 16;
const CHARACTER_WIDTH = 7;
const LONGEST_NAME = 24;
const LOOP_WIDTH = 60;

/** Vertex types as circles, with one arrow for all the edge types that go the same way between two. */
export function schemaDiagram(graph: Overview): SVGElement {
  const sizes = new Map(graph.vertices.map((type) => [type.name, type]));
  const types = [
    ...new Set([...sizes.keys(), ...graph.edges.flatMap((edge) => [edge.srcType, edge.dstType])]),
  ];
  const bundles = new Map<string, { from: number; to: number; edges: EdgeType[] }>();
  for (const edge of graph.edges) {
    const [from, to] = [types.indexOf(edge.srcType), types.indexOf(edge.dstType)];
    const way = `${from} ${to}`;
    bundles.set(way, { from, to, edges: [...(bundles.get(way)?.edges ?? []), edge] });
  }
  // An arrow's label is a shape of its own, so that it is given room, and the arrow bends to pass through it.
  const places = placeShapes(types.length, [...bundles.values()]);
  const arrows = [...bundles.values()].map(({ from, to, edges }, at) => {
    const middle = places[types.length + at];
    return {
      edges,
      middle,
      path: from === to ? loop(places[from], middle) : curve(places[from], middle, places[to]),
    };
  });
  const box = boundsOf(
    [
      ...places.map((place) => ({ ...place, width: 2 * RADIUS, height: 2 * RADIUS })),
      ...arrows.map(({ middle, edges }) => ({ ...middle, ...labelSize(edges) })),
    ],
    16,
  );
  return svg(
    'svg',
    {
      class: 'diagram',
      viewBox: box.join(' '),
      '--width': `${box[2]}px`,
      role: 'group',
      'aria-label': 'The schema',
    },
    arrowhead(),
    arrows.map(({ path, edges }) =>
      svg('path', {
        class: 'edge',
        d: path,
        'marker-end': edges.some(({ directed }) => directed) && 'url(#arrow)',
      }),
    ),
    arrows.map(({ middle, edges }) => edgeLabel(middle, edges)),
    types.map((type, at) => typeCircle(graph, type, places[at], sizes.get(type))),
  );
}

/** An edge type may end at a vertex type that the graph does not list, which has no `size`. */
function typeCircle(graph: Overview, type: string, { x, y }: Point, size?: Size): SVGElement {
  const name = shorten(type, LONGEST_NAME);
  const href = size !== undefined && addressOf('tables', { type });
  return svg(
    'a',
    { class: 'vertex', href, transform: `translate(${x} ${y})`, ...colourOf(graph, type) },
    svg('title', {}, `${isolate(type)}: ${formatSize(size ?? { count: null }, 'vertex', 'vertices')}`),
    svg('circle', { r: RADIUS }),
    svg('text', { y: -8, class: 'name', 'font-size': Math.max(9, Math.min(15, 125 / name.length)) }, name),
    svg('text', { y: 11 }, formatSize(size ?? { count: null })),
  );
}

function edgeLabel({ x, y }: Point, edges: readonly EdgeType[]): SVGElement[] {
  const { width, height } = labelSize(edges);
  const lines = edges.map(({ name, edgeType, ...size }, at) =>
    svg(
      'a',
      { href: addressOf('tables', { edge: name }) },
      svg('title', {}, name),
      svg(
        'text',
        { x, y: y + (at - (edges.length - 1) / 2) * LINE_HEIGHT },
        isolate(shorten(edgeType, LONGEST_NAME)),
        svg('tspan', { class: 'count' }, ` ${formatSize(size)}`),
      ),
    ),
  );
  return [svg('rect', { x: x - width / 2, y: y - height / 2, width, height, rx: 6 }), ...lines];
}

function labelSize(edges: readonly EdgeType[]) {
  const lengths = edges.map(
    ({ edgeType, ...size }) => shorten(edgeType, LONGEST_NAME).length + formatSize(size).length,
  );
  return { width: Math.max(...lengths) * CHARACTER_WIDTH + 12, height: edges.length * LINE_HEIGHT + 4 };
}

function curve(from: Point, middle: Point, to: Point): string {
  const control = { x: 2 * middle.x - (from.x + to.x) / 2, y: 2 * middle.y - (from.y + to.y) / 2 };
  const [start, end] = [towards(from, control, RADIUS), towards(to, control, RADIUS + 3)];
  return `M${spell(start)} Q${spell(control)} ${spell(end)}`;
}

function loop(at: Point, middle: Point): string {
  const angle = Math.atan2(middle.y - at.y, middle.x - at.x);
  const tip = along(middle, angle, (Math.hypot(middle.x - at.x, middle.y - at.y) - RADIUS) / 3);
  const [start, end] = [along(at, angle - 0.4, RADIUS), along(at, angle + 0.4, RADIUS + 3)];
  const controls = [-LOOP_WIDTH, LOOP_WIDTH].map((aside) => spell(along(tip, angle + Math.PI / 2, aside)));
  return `M${spell(start)} C${controls.join(' ')} ${spell(end)}`;
}

function along({ x, y }: Point, angle: number, distance: number): Point {
  return { x: x + distance * Math.cos(angle), y: y + distance * Math.sin(angle) };
}

function spell({ x, y }: Point): string {
  return `${x},${y}`;
}
