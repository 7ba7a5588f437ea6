/** A binary heap of vertices, which gives the one with the least priority first. A vertex may be in it twice. */
export class VertexQueue {
  size = 0;
  #priorities = new Float64Array(256);
  #vertices = new Int32Array(256);

  /** The least priority, or infinity if the queue is empty. */
  get least(): number {
    return this.size === 0 ? Number.POSITIVE_INFINITY : this.#priorities[0];
  }

  push(vertex: number, priority: number): void {
    if (this.size === this.#vertices.length) this.#grow();
    let at = this.size++;
    for (; at > 0 && this.#priorities[(at - 1) >> 1] > priority; at = (at - 1) >> 1)
      this.#move((at - 1) >> 1, at);
    this.#priorities[at] = priority;
    this.#vertices[at] = vertex;
  }

  pop(): number {
    const priorities = this.#priorities;
    const top = this.#vertices[0];
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && priorities[child + 1] < priorities[child]) child++;
      if (priorities[child] >= priorities[last]) break;
      this.#move(child, at);
      at = child;
    }
    this.#move(last, at);
    return top;
  }

  #move(from: number, to: number): void {
    this.#priorities[to] = this.#priorities[from];
    this.#vertices[to] = this.#vertices[from];
  }

  #grow(): void {
    const [priorities, vertices] = [new Float64Array(2 * this.size), new Int32Array(2 * this.size)];
    priorities.set(this.#priorities);
    vertices.set(this.#vertices);
    [this.#priorities, this.#vertices] = [priorities, vertices];
  }
}
