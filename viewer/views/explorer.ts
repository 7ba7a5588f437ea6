import { html } from '../dom.js';
import { cellText } from '../parts.js';
import type { Overview } from '../worker/overview.js';
import type { Vertex } from '../worker/vertices.js';
import type { Drawing } from './drawing.js';
import type { Step } from './walk.js';

/** What the parts of the explorer may ask of it. */
export interface Explorer {
  readonly graph: Overview;
  readonly signal: AbortSignal;
  readonly drawing: Drawing;
  /** Takes a new step, which Back undoes. */
  take(step: Step): void;
  /** Draws answers in the order of their questions, whichever arrives first, since the picture depends on it. */
  inTurn<Answer>(answer: Promise<Answer>, draw: (answer: Answer) => void): Promise<Answer>;
}

/** A vertex's name, which selects it. */
export function vertexButton(explorer: Explorer, vertex: Vertex) {
  const select = () => explorer.take({ select: vertex });
  return cellText(vertex.caption || vertex.key, (text) =>
    html('button', { class: 'link', click: select }, text),
  );
}
