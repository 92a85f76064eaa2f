// The picture, and what the pointer does to it. The server draws; this only chooses the view.

const GRIP_PIXELS = 9;
const DEGREES_PER_PIXEL = 0.4;

const vector = (text) => text.split(" ").map(Number);

export class Canvas {
  dimension = 2;
  #view = [35, 22];
  /** A centre and a scale for each, or null to have it fitted. */
  #frames = { solution: null, prototype: null };
  #framedByUser = false;
  /** Counts changes of the frames, so that a late picture does not undo one. */
  #changes = 0;
  #changesAsked = 0;
  #gesture = null;
  /** Where the pointer wants a prototype point, until that has been sent. */
  #pull = null;
  #holder;
  #handlers;

  constructor(holder, handlers) {
    this.#holder = holder;
    this.#handlers = handlers;
    holder.onpointerdown = (event) => this.#press(event);
    holder.onpointermove = (event) => this.#move(event);
    holder.onlostpointercapture = () => this.#release();
    holder.oncontextmenu = (event) => event.preventDefault();
    holder.ondblclick = () => this.fit();
    holder.addEventListener("wheel", (event) => this.#zoom(event), { passive: false });
    new ResizeObserver(() => {
      this.refit();
      handlers.onLook();
    }).observe(holder);
  }

  get #svg() {
    return this.#holder.firstElementChild;
  }

  look() {
    this.#changesAsked = this.#changes;
    const size = [this.#holder.clientWidth, this.#holder.clientHeight];
    return { view: this.#view, size, ...this.#frames };
  }

  show(text, solved) {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    this.#holder.replaceChildren(svg);
    if (this.#changes !== this.#changesAsked) return;
    const frame = (center, scale) => ({ center: vector(center), scale: Number(scale) });
    this.#frames.prototype = frame(svg.dataset.prototypeCenter, svg.dataset.prototypeScale);
    if (solved) this.#frames.solution = frame(svg.dataset.center, svg.dataset.scale);
  }

  fit(view = this.#view) {
    this.#view = view;
    this.#framedByUser = false;
    this.refit();
    this.#handlers.onLook();
  }

  refit() {
    if (this.#framedByUser) return;
    this.#frames = { solution: null, prototype: null };
    this.#changes++;
  }

  /** Turns the pointer's pull into a move, measured from where the point is now drawn. */
  settleDrag() {
    if (!this.#pull) return;
    const { index, to } = this.#pull;
    this.#pull = null;
    const handle = this.#svg.querySelector(`[data-prototype="${index}"]`);
    if (!handle) return;
    const [x, y] = place(handle);
    this.#handlers.onMove(index, this.#offset(to[0] - x, to[1] - y, this.#svg.dataset.prototypeScale));
  }

  /** The displacement in the model that shows as these pixels. */
  #offset(dx, dy, scale) {
    const up = vector(this.#svg.dataset.up);
    return vector(this.#svg.dataset.right).map((right, axis) => (right * dx - up[axis] * dy) / scale);
  }

  /** Shifts the picture by some pixels, then magnifies it about its middle. */
  #reframe(dx, dy, factor) {
    for (const frame of Object.values(this.#frames).filter(Boolean)) {
      const offset = this.#offset(dx, dy, frame.scale);
      frame.center = frame.center.map((x, axis) => x - offset[axis]);
      frame.scale *= factor;
    }
    this.#framedByUser = true;
    this.#changes++;
  }

  #pointer(event) {
    const box = this.#holder.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  #sheetSize() {
    const sheet = this.#svg.querySelector("svg");
    return [sheet.width.baseVal.value, sheet.height.baseVal.value];
  }

  /** The index of the prototype point nearest to the pointer, if it is within reach. */
  #handleAt([x, y]) {
    let [nearest, least] = [null, GRIP_PIXELS];
    for (const handle of this.#holder.querySelectorAll("[data-prototype]")) {
      const [cx, cy] = place(handle);
      const distance = Math.hypot(cx - x, cy - y);
      if (distance < least) [nearest, least] = [Number(handle.dataset.prototype), distance];
    }
    return nearest;
  }

  #press(event) {
    if (!this.#svg || !event.isPrimary) return;
    const at = this.#pointer(event);
    const pans = event.shiftKey || event.button !== 0;
    this.#gesture = { at, index: pans ? null : this.#handleAt(at), pans: pans || this.dimension === 2 };
    this.#holder.setPointerCapture(event.pointerId);
  }

  #move(event) {
    const [at, gesture] = [this.#pointer(event), this.#gesture];
    if (!gesture) {
      this.#holder.classList.toggle("over-point", this.#handleAt(at) !== null);
      return;
    }
    const [dx, dy] = [at[0] - gesture.at[0], at[1] - gesture.at[1]];
    if (!event.isPrimary || (dx === 0 && dy === 0)) return;
    gesture.at = at;
    if (gesture.index !== null) {
      // A point that left the sheet would have no handle to measure from.
      const to = this.#sheetSize().map((side, axis) => Math.max(8, Math.min(at[axis], side - 8)));
      this.#pull = { index: gesture.index, to };
    } else if (gesture.pans) {
      this.#reframe(dx, dy, 1);
    } else {
      const elevation = Math.max(-90, Math.min(this.#view[1] + dy * DEGREES_PER_PIXEL, 90));
      this.#view = [this.#view[0] - dx * DEGREES_PER_PIXEL, elevation];
    }
    this.#handlers.onLook();
  }

  #release() {
    if (this.#gesture && this.#gesture.index !== null) this.#handlers.onDrop();
    this.#gesture = null;
  }

  #zoom(event) {
    event.preventDefault();
    if (!this.#svg) return;
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    const factor = Math.exp(-Math.max(-400, Math.min(pixels, 400)) / 500);
    // What is under the pointer stays there.
    const size = this.#sheetSize();
    const [dx, dy] = this.#pointer(event).map((x, axis) => (x - size[axis] / 2) * (1 / factor - 1));
    this.#reframe(dx, dy, factor);
    this.#handlers.onLook();
  }
}

const place = (circle) => [circle.cx.baseVal.value, circle.cy.baseVal.value];
