import { ask } from '../ask.js';
import { fill, html } from '../dom.js';
import { formatNumber, isolate } from '../format.js';
import { later } from '../later.js';
import { cellText, table, vertexTypeName } from '../parts.js';
import type { Side } from '../sides.js';
import type { Neighbour } from '../worker/neighbours.js';
import type { Call } from '../worker/open.js';
import type { Vertex } from '../worker/vertices.js';
import { type Explorer, vertexButton } from './explorer.js';
import { scanOffer } from './scan-offer.js';
import { sideName } from './walk.js';

/** Edges that are loaded at a time. */
const STEP = 100;
const WORDS = { out: 'to', in: 'from', both: 'with' };

/** A vertex's edges of one type and direction. It lists and draws them a hundred at a time. */
export class EdgeGroup {
  readonly element: HTMLElement;
  readonly #pages: Neighbour[][] = [];
  readonly #count = html('strong');
  readonly #list = html('div');
  readonly #footer = html('div', { class: 'more' });
  #wanted = 0;
  #total = 0;

  constructor(
    private readonly explorer: Explorer,
    private readonly vertex: Vertex,
    private readonly side: Side,
  ) {
    const { edge, direction, otherType } = side;
    const title = [
      html('em', {}, isolate(edge.edgeType)),
      ` ${WORDS[edge.directed ? direction : 'both']} `,
      vertexTypeName(explorer.graph, otherType),
    ];
    const summary = html('summary', {}, html('span', {}, title), ' ', this.#count);
    this.element = html(
      'section',
      { class: 'group' },
      html('details', {}, summary, this.#list),
      this.#footer,
    );
    const offer = scanOffer(side, this.#askForMore);
    if (edge.damage) fill(this.#count, 'damaged');
    else if (offer) fill(this.#footer, offer);
    else this.loadMore();
  }

  readonly #askForMore = () => this.explorer.take({ more: sideName(this.side) });

  loadMore(): void {
    this.#wanted++;
    fill(
      this.#footer,
      later(this.explorer.signal, (call) => this.#load(call)),
    );
  }

  /** Loads the pages that are wanted and lacking, and gives the button for the next. */
  async #load(call: Call) {
    const lacking = Array.from({ length: this.#wanted }, (_, page) => page).filter(
      (page) => !this.#pages[page],
    );
    await Promise.all(lacking.map((page) => this.#loadPage(page, call)));
    const total = this.#total;
    const { edge, otherType } = this.side;
    const rows = this.#pages
      .flat()
      .map(({ other, cells }) => [
        vertexButton(this.explorer, other),
        ...cells.map((cell) => cellText(cell)),
      ]);
    fill(this.#count, formatNumber(total));
    fill(this.#list, total > 0 && table([otherType, ...edge.columns], rows));
    return (
      rows.length < total && [
        html('span', { class: 'muted' }, `${formatNumber(rows.length)} shown `),
        html('button', { click: this.#askForMore }, 'Show more'),
      ]
    );
  }

  #loadPage(page: number, call: Call) {
    const { explorer, vertex } = this;
    const { edge: type, direction } = this.side;
    const question = { edge: type.name, direction, id: vertex.id, offset: page * STEP, limit: STEP };
    return explorer.inTurn(ask('neighbours', question, call), ({ edges, total }) => {
      this.#total = total;
      this.#pages[page] = edges;
      const drawn = edges.map(({ other }) =>
        direction === 'in' ? { type, src: other, dst: vertex } : { type, src: vertex, dst: other },
      );
      explorer.drawing.connect(drawn);
    });
  }
}
