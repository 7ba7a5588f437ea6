import type { Box, Point } from './geometry.js';

/** A few shapes are not blown up to fill the picture. */
const SMALLEST_FIT = 440;
const DRAG_PIXELS = 4;
const ZOOM_STEP = 1.4;
/** For each key, by what shares of its width and height the view moves, and how many times as much it then shows. */
const KEYS: Record<string, readonly [right: number, down: number, scale: number]> = {
  ArrowLeft: [-0.1, 0, 1],
  ArrowRight: [0.1, 0, 1],
  ArrowUp: [0, -0.1, 1],
  ArrowDown: [0, 0.1, 1],
  '+': [0, 0, 1 / ZOOM_STEP],
  '-': [0, 0, ZOOM_STEP],
};

/** Keeps a picture's content in view, until the user pans it or zooms it, with the mouse or the keyboard. */
export class Camera {
  /** Whether the last press was a drag, whose end is no click. */
  hasDragged = false;
  #fitted: Box = [0, 0, 1, 1];
  #chosen: Box | undefined;

  constructor(private readonly picture: SVGSVGElement) {
    let grip: { pressed: Point; held: Point } | undefined;
    picture.addEventListener('pointerdown', (event) => {
      grip = { pressed: event, held: this.#pointOf(event) };
      this.hasDragged = false;
    });
    picture.addEventListener('pointermove', (event) => {
      if (event.buttons !== 1) grip = undefined;
      if (!grip) return;
      this.hasDragged ||= Math.hypot(event.x - grip.pressed.x, event.y - grip.pressed.y) > DRAG_PIXELS;
      if (this.hasDragged) this.#move(this.#pointOf(event), grip.held, 1);
    });
    const zoom = (event: WheelEvent) => {
      event.preventDefault();
      const point = this.#pointOf(event);
      this.#move(point, point, Math.exp(event.deltaY / 600));
    };
    picture.addEventListener('wheel', zoom, { passive: false });
    picture.addEventListener('keydown', (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key)) event.preventDefault();
    });
  }

  /** Does what a key does, and says whether it is one of the camera's. */
  press(key: string): boolean {
    if (!Object.hasOwn(KEYS, key)) return false;
    const [[right, down, scale], [left, top, width, height]] = [KEYS[key], this.#chosen ?? this.#fitted];
    const middle = { x: left + width / 2, y: top + height / 2 };
    this.#move(middle, { x: middle.x + right * width, y: middle.y + down * height }, scale);
    return true;
  }

  fit([left, top, width, height]: Box): void {
    const [wider, taller] = [width, height].map((size) => Math.max(0, SMALLEST_FIT - size));
    this.#fitted = [left - wider / 2, top - taller / 2, width + wider, height + taller];
    this.#show();
  }

  reset(): void {
    this.#chosen = undefined;
    this.#show();
  }

  /** Shows `to` where `from` is now, and `scale` times as much around it. */
  #move(from: Point, to: Point, scale: number): void {
    const [left, top, width, height] = this.#chosen ?? this.#fitted;
    this.#chosen = [
      to.x + (left - from.x) * scale,
      to.y + (top - from.y) * scale,
      width * scale,
      height * scale,
    ];
    this.#show();
  }

  #show(): void {
    this.picture.setAttribute('viewBox', (this.#chosen ?? this.#fitted).join(' '));
  }

  #pointOf({ x, y }: MouseEvent): Point {
    return new DOMPoint(x, y).matrixTransform(this.picture.getScreenCTM()?.inverse());
  }
}
