import { addressOf, record } from '../address.js';
import { fill, html } from '../dom.js';
import type { Overview } from '../worker/overview.js';
import type { Vertex } from '../worker/vertices.js';
import { Drawing, nameOf } from './drawing.js';
import type { Explorer } from './explorer.js';
import { pathCard } from './path.js';
import { VertexPanel } from './vertex-panel.js';
import { type Step, spellStep } from './walk.js';

/** The explorer: a drawing, the panel of the selected vertex, and the last path that was asked for. */
export class Scene implements Explorer {
  readonly drawing: Drawing;
  readonly element: HTMLElement;
  readonly #aside = html('aside', { class: 'card', 'aria-label': 'The selected vertex' });
  readonly #path = html('div');
  /** A vertex is expanded once; selecting it again shows its panel as it was left. */
  readonly #panels = new Map<string, VertexPanel>();
  readonly #steps: Step[] = [];
  #selected?: VertexPanel;
  #drawn: Promise<unknown> = Promise.resolve();

  constructor(
    readonly graph: Overview,
    readonly signal: AbortSignal,
  ) {
    this.drawing = new Drawing(graph, (vertex) => this.take({ select: vertex }));
    this.element = html(
      'div',
      { class: 'scene' },
      this.#path,
      html('div', { class: 'split' }, this.drawing.element, this.#aside),
    );
  }

  take(step: Step): void {
    if ('select' in step && this.#panels.get(nameOf(step.select)) === this.#selected) return;
    this.apply(step);
    // On a narrow screen the answer lies far above the form that asked for it.
    if ('pathTo' in step) this.#path.scrollIntoView({ block: 'nearest' });
    record(addressOf('explore', this.#steps.flatMap(spellStep)));
  }

  apply(step: Step): void {
    this.#steps.push(step);
    if ('select' in step) this.#select(step.select);
    else if ('more' in step) this.#selected?.loadMore(step.more);
    else if (this.#selected) fill(this.#path, pathCard(this, this.#selected.vertex, step.pathTo, step.along));
  }

  async inTurn<Answer>(answer: Promise<Answer>, draw: (answer: Answer) => void): Promise<Answer> {
    const turn = Promise.allSettled([this.#drawn, answer]).then(async () => draw(await answer));
    this.#drawn = turn.catch(() => {});
    await Promise.all([answer, turn]);
    return answer;
  }

  #select(vertex: Vertex): void {
    void this.inTurn(Promise.resolve(vertex), () => this.drawing.select(vertex));
    this.#selected = this.#panels.get(nameOf(vertex)) ?? new VertexPanel(this, vertex);
    this.#panels.set(nameOf(vertex), this.#selected);
    fill(this.#aside, this.#selected.element).scrollTop = 0;
  }
}
