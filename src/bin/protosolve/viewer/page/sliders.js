// A slider for each parameter, on a band that shows where the intended solution exists.

import { element, short } from "./dom.js";

/** Ranges wait this long, so that a run of changes asks for them once. */
const SETTLE_MS = 150;

class Slider {
  #valid = null;

  constructor(parameter, id, values, { onInput, onCommit }) {
    const { name, value, bounds, travel } = parameter;
    this.name = name;
    this.travel = [...travel];
    this.range = element("input", { type: "range", id });
    this.number = element("input", { type: "number", step: "any", ariaLabel: `Value of ${name}` });
    this.band = element("div", { className: "band" });
    this.note = element("div", { className: "note" });
    const label = element("label", { htmlFor: id, title: name }, name);
    const track = element("div", { className: "track" }, this.band, this.range);
    this.row = element("div", { className: "slider" }, label, this.number, track, this.note);

    const set = (wanted) => {
      const allowed = Math.max(bounds[0] ?? -Infinity, Math.min(wanted, bounds[1] ?? Infinity));
      if (allowed === value) values.delete(name);
      else values.set(name, allowed);
      this.number.value = allowed;
      this.row.classList.toggle("changed", allowed !== value);
      return allowed;
    };
    this.range.oninput = () => {
      set(this.range.valueAsNumber);
      onInput();
    };
    this.range.onchange = onCommit;
    this.number.onchange = () => {
      const typed = this.number.valueAsNumber;
      this.#reach(set(Number.isFinite(typed) ? typed : (values.get(name) ?? value)));
      onCommit();
    };
    this.#reach(set(values.get(name) ?? value));
  }

  /** Puts the thumb on a value, and lengthens the slider if it must. */
  #reach(value) {
    const [low, high] = [Math.min(this.travel[0], value), Math.max(this.travel[1], value)];
    // A round step gives round values.
    const step = Number(`1e${Math.floor(Math.log10((high - low) / 100 || 1))}`);
    this.travel = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
    const [min, max] = this.travel.map((end) => short(end, 12));
    Object.assign(this.range, { min, max, step, value });
    if (this.#valid) this.mark(this.#valid);
  }

  mark(valid) {
    this.#valid = valid;
    const [from, to] = this.travel;
    const percent = (x) => (100 * Math.max(0, Math.min(x - from, to - from))) / (to - from);
    const ends = unrolled(valid, from, to);
    const stretch = ([low, high]) => {
      const span = element("span");
      span.style.left = `${percent(low)}%`;
      span.style.width = `${percent(high) - percent(low)}%`;
      return span;
    };
    const near = ends.filter(([low, high]) => high >= from && low <= to);
    this.band.replaceChildren(...near.map(stretch));
    this.band.className = "band known";
    const listed = (near.length ? near : ends).slice(0, 3).map((each) => words(each, to - from));
    const more = ends.length > listed.length ? ", and elsewhere" : "";
    const verdict = ends.length ? `solves ${listed.join(", ")}${more}` : "no value solves";
    this.note.textContent = valid.proved ? verdict : `${verdict} (sampled)`;
    this.note.title = this.note.textContent;
  }

  unmark(reason) {
    this.#valid = null;
    this.band.replaceChildren();
    this.band.className = "band";
    this.note.textContent = this.note.title = `range unknown: ${reason}`;
  }
}

/** The intervals in ascending order; those that repeat, as often as a slider can show them. */
function unrolled({ intervals, period }, from, to) {
  const ends = intervals.map(([low, high]) => [low ?? -Infinity, high ?? Infinity]);
  if (!period) return ends;
  const first = Math.floor(from / period) - 1;
  const length = Math.min(Math.ceil((to - from) / period) + 3, 200);
  const shifts = Array.from({ length }, (_, k) => (first + k) * period);
  const cycle = ends.filter(([, high]) => high >= 0 && high < period);
  return shifts.flatMap((shift) => cycle.map((interval) => interval.map((end) => end + shift)));
}

function words(interval, length) {
  const [low, high] = interval.map((end) => (Math.abs(end) < 1e-7 * length ? "0" : short(end, 5)));
  if (interval[0] === -Infinity) return interval[1] === Infinity ? "at any value" : `up to ${high}`;
  return interval[1] === Infinity ? `from ${low} up` : `from ${low} to ${high}`;
}

export class Sliders {
  #sliders = [];
  #waiting = [];
  #asking = false;

  constructor(holder, values, handlers) {
    Object.assign(this, { holder, values, handlers });
  }

  build({ parameters, more_parameters: more }) {
    const make = (parameter, k) => new Slider(parameter, `slider${k}`, this.values, this.handlers);
    this.#sliders = parameters.map(make);
    this.holder.replaceChildren(...this.#sliders.map((slider) => slider.row));
    const remark = more ? `Set the other ${more} with --set.` : "The model has none.";
    if (more || !parameters.length) this.holder.append(element("p", { className: "note" }, remark));
  }

  /** Asks for one range after another, which leaves the server time for pictures. */
  async markRanges(rangeOf) {
    this.#waiting = [...this.#sliders];
    for (const slider of this.#waiting) slider.band.classList.add("stale");
    if (this.#asking) return;
    this.#asking = true;
    await new Promise((resume) => setTimeout(resume, SETTLE_MS));
    while (this.#waiting.length) {
      const slider = this.#waiting.shift();
      try {
        const valid = await rangeOf(slider.name);
        if (!this.#waiting.includes(slider)) slider.mark(valid);
      } catch (error) {
        slider.unmark(error.message);
      }
    }
    this.#asking = false;
  }
}
