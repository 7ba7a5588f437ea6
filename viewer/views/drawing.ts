import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import { fill, html, svg, update } from '../dom.js';
import { formatCount, formatNumber, isolate, shorten, sum } from '../format.js';
import { colourOf, markOf } from '../parts.js';
import type { EdgeType, Overview } from '../worker/overview.js';
import type { Vertex } from '../worker/vertices.js';
import { Camera } from './camera.js';
import { arrowhead, boundsOf, type Point, towards } from './geometry.js';

/** More would be neither legible nor smooth. */
const MOST_VERTICES = 1000;
const RADIUS = 17;
/** A longer name goes under its circle. */
const INSIDE_LENGTH = 4;
const LONGEST_NAME = 16;
const CHARACTER_WIDTH = 6;
/** With more lines than this, only those of the selected vertex and of a path are labelled. */
const MOST_LABELLED = 40;
/** Up to this many neighbours get a single ring, since a line that passes behind a vertex seems to end there. */
const MOST_IN_RING = 30;
const RING_SLACK = 1.3;
const LAYOUT_TICKS = 70;

interface Node extends Point {
  readonly element: SVGElement;
  readonly room: number;
  /** By the node at their other end. All edges between two vertices share a line. */
  readonly links: Map<Node, Link>;
}

interface Link {
  readonly source: Node;
  readonly target: Node;
  readonly element: SVGElement;
  readonly line: SVGElement;
  readonly label: SVGElement;
  readonly edgeTypes: Set<string>;
}

/** An edge to draw. At least one of its ends has been drawn already. */
export interface DrawnEdge {
  readonly type: EdgeType;
  readonly src: Vertex;
  readonly dst: Vertex;
}

/** A force-directed picture of the vertices that have been reached. The same steps always give the same picture. */
export class Drawing {
  readonly #nodes = new Map<string, Node>();
  readonly #links: Link[] = [];
  readonly #lines = svg('g');
  readonly #circles = svg('g');
  readonly #picture = svg(
    'svg',
    {
      role: 'img',
      tabindex: 0,
      'aria-label': 'The neighbourhood. The arrow keys move it, and plus and minus zoom it.',
    },
    arrowhead(),
    this.#lines,
    this.#circles,
  );
  readonly #camera = new Camera(this.#picture);
  readonly #status = html('span');
  readonly #springs = forceLink<Node, Link>().distance(linkLength).strength(0.6);
  readonly #simulation = forceSimulation<Node>()
    .force('links', this.#springs)
    .force(
      'charge',
      forceManyBody<Node>().strength(({ room }) => -(room ** 2) / 7),
    )
    .force('collide', forceCollide<Node>(({ room }) => room).iterations(2))
    .force('x', forceX().strength(0.005))
    .force('y', forceY().strength(0.07))
    .alphaDecay(0.06)
    .stop();
  #selected: Node | undefined;

  readonly element = html(
    'div',
    { class: 'card drawing' },
    this.#picture,
    html(
      'footer',
      {},
      this.#status,
      html('button', { 'aria-label': 'Zoom in', click: () => this.#camera.press('+') }, '+'),
      html('button', { 'aria-label': 'Zoom out', click: () => this.#camera.press('-') }, '−'),
      html('button', { click: () => this.#camera.reset() }, 'Fit'),
    ),
  );

  constructor(
    private readonly graph: Overview,
    private readonly onClick: (vertex: Vertex) => void,
  ) {}

  select(vertex: Vertex): void {
    const before = this.#nodes.size;
    this.#mark(false);
    this.#picture.classList.remove('shows-path');
    this.#selected = this.#nodeOf(vertex, { x: 0, y: 0 }, true);
    this.#selected?.element.classList.add('expanded');
    this.#mark(true);
    if (this.#nodes.size > before) this.#layOut();
  }

  /** Draws edges as far as there is room. Those of a path always have room, and stand out in place of an earlier path's. */
  connect(edges: readonly DrawnEdge[], { isPath = false } = {}): void {
    const before = this.#links.length;
    if (isPath)
      for (const element of this.#picture.querySelectorAll('.path')) element.classList.remove('path');
    if (isPath) this.#picture.classList.toggle('shows-path', edges.length > 0);
    for (const { type, src, dst } of edges) {
      const near = this.#nodes.get(nameOf(src)) ?? this.#nodes.get(nameOf(dst));
      if (!near) continue;
      // New vertices start on a sunflower's spiral, which is close to where they will settle.
      const [angle, distance] = [2.4 * near.links.size, 70 + 22 * Math.sqrt(near.links.size)];
      const place = { x: near.x + distance * Math.cos(angle), y: near.y + distance * Math.sin(angle) };
      const [tail, head] = [this.#nodeOf(src, place, isPath), this.#nodeOf(dst, place, isPath)];
      if (tail === head) near.element.classList.add('loop');
      if (!tail || !head || tail === head) continue;
      const link = tail.links.get(head) ?? this.#addLink(tail, head);
      fill(link.label, [...link.edgeTypes.add(isolate(shorten(type.edgeType, LONGEST_NAME)))].join(', '));
      if (type.directed)
        update(link.line, { [head === link.target ? 'marker-end' : 'marker-start']: 'url(#arrow)' });
      if (isPath) for (const { element } of [tail, head, link]) element.classList.add('path');
    }
    this.#mark(true);
    if (this.#links.length > before) this.#layOut();
  }

  #nodeOf(vertex: Vertex, place: Point, isNeeded: boolean): Node | undefined {
    const name = nameOf(vertex);
    const hasRoom = isNeeded || this.#nodes.size < MOST_VERTICES;
    if (this.#nodes.has(name) || !hasRoom) return this.#nodes.get(name);
    const own = vertex.caption || vertex.key;
    const text = own ? shorten(own, LONGEST_NAME) : markOf(own);
    const isInside = text.length <= INSIDE_LENGTH;
    const element = svg(
      'g',
      {
        class: own ? 'vertex' : 'vertex blank',
        ...colourOf(this.graph, vertex.type),
        click: () => this.#camera.hasDragged || this.onClick(vertex),
      },
      svg('title', {}, shorten(`${isolate(vertex.type)} ${isolate(vertex.key ?? 'null')}`, 200)),
      svg('circle', { r: RADIUS }),
      svg('text', isInside ? {} : { class: 'under', y: RADIUS + 9 }, text),
    );
    const room = isInside ? RADIUS + 6 : Math.max(2 * RADIUS, (text.length * CHARACTER_WIDTH) / 2 + 4);
    const node = { ...place, element, room, links: new Map() };
    this.#circles.append(element);
    this.#nodes.set(name, node);
    return node;
  }

  #addLink(source: Node, target: Node): Link {
    const [line, label] = [svg('path', { class: 'edge' }), svg('text', { class: 'label under', y: -5 })];
    const link = {
      source,
      target,
      line,
      label,
      element: svg('g', { class: 'link' }, line, label),
      edgeTypes: new Set<string>(),
    };
    source.links.set(target, link);
    target.links.set(source, link);
    this.#links.push(link);
    this.#lines.append(link.element);
    return link;
  }

  #mark(isSelected: boolean): void {
    const node = this.#selected;
    if (node)
      for (const { element } of [node, ...node.links.values()])
        element.classList.toggle('selected', isSelected);
  }

  #layOut(): void {
    const count = formatCount(this.#nodes.size, 'vertex', 'vertices');
    const isFull = this.#nodes.size >= MOST_VERTICES;
    fill(
      this.#status,
      isFull
        ? `The drawing is full at ${formatNumber(MOST_VERTICES)} vertices; the lists go on.`
        : `${count} · click one to expand it`,
    );
    this.#simulation.nodes([...this.#nodes.values()]);
    this.#springs.links(this.#links);
    this.#simulation.alpha(0.6).tick(LAYOUT_TICKS);
    this.#picture.classList.toggle('crowded', this.#links.length > MOST_LABELLED);
    this.#place();
  }

  #place(): void {
    for (const { element, x, y } of this.#nodes.values())
      element.setAttribute('transform', `translate(${x} ${y})`);
    for (const { line, label, source, target } of this.#links) {
      const [from, to] = [towards(source, target, RADIUS + 2), towards(target, source, RADIUS + 2)];
      line.setAttribute('d', `M${from.x},${from.y} ${to.x},${to.y}`);
      const degrees = (Math.atan((to.y - from.y) / (to.x - from.x || 1e-9)) * 180) / Math.PI;
      label.setAttribute(
        'transform',
        `translate(${(from.x + to.x) / 2} ${(from.y + to.y) / 2}) rotate(${degrees})`,
      );
    }
    this.#camera.fit(boundsOf([...this.#nodes.values()], 3 * RADIUS));
  }
}

export function nameOf({ type, id }: Vertex): string {
  return `${id} ${type}`;
}

/** Long enough for the ends' other neighbours to find room. */
function linkLength({ source, target }: Link): number {
  const usual = 60 + 12 * (Math.sqrt(source.links.size) + Math.sqrt(target.links.size));
  return Math.max(usual, ringRadius(source), ringRadius(target));
}

function ringRadius({ links }: Node): number {
  if (links.size > MOST_IN_RING) return 0;
  return (RING_SLACK * sum([...links.keys()].map(({ room }) => room))) / Math.PI;
}
