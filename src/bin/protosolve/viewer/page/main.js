// Holds the user's changes, and keeps the page in step with them and with the file.

import { Canvas } from "./canvas.js";
import { byId, element } from "./dom.js";
import { showDiagnosis, showNumbers, showSteps } from "./panels.js";
import { Sliders } from "./sliders.js";

const POLL_MS = 500;

const values = new Map();
const moves = new Map();
const flips = new Set();
const problems = new Map();
let model = null;
let step = null;
let stepCount = 0;

const edits = () => ({ values: [...values], moves: [...moves], flips: [...flips] });

async function ask(route, ...body) {
  const options = body.length ? { method: "POST", body: JSON.stringify(body) } : {};
  const response = await fetch(route, options).catch(() => {
    throw new Error("The server does not answer. Is protosolve view still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** Shows a problem, or withdraws the last one from the same source. */
function report(source, message) {
  if (message) problems.set(source, message);
  else problems.delete(source);
  const text = [...new Set(problems.values())].join(" ");
  if (byId("problem").textContent !== text) byId("problem").textContent = text;
  byId("problem").hidden = !text;
}

let drawing = false;
let stale = false;

/** One request is under way at a time, and the next takes in every change made meanwhile. */
async function redraw() {
  stale = true;
  if (drawing || !model) return;
  drawing = true;
  document.body.ariaBusy = "true";
  while (stale) {
    stale = false;
    try {
      canvas.settleDrag();
      const hidden = [...document.querySelectorAll("nav input:not(:checked)")].map((box) => box.name);
      const look = { ...canvas.look(), step, hidden };
      show(await ask("scene", edits(), look));
      report("scene", null);
    } catch (error) {
      report("scene", error.message);
    }
  }
  drawing = false;
  document.body.ariaBusy = "false";
}

function show(scene) {
  stepCount = scene.step_count;
  canvas.show(scene.svg, scene.status === "solved");
  showDiagnosis(scene);
  showNumbers(scene);
  showSteps(scene, { step, flips, onStep: goTo, onFlip: flip });
  byId("reset").disabled = values.size + moves.size + flips.size === 0;
}

/** Ends a change: the picture is fitted unless the user has framed it, and the ranges follow. */
function commit() {
  report("download", null);
  canvas.refit();
  redraw();
  sliders.markRanges((name) => ask("range", edits(), name));
}

function goTo(index) {
  step = index === null || stepCount === 0 ? null : Math.max(0, Math.min(index, stepCount - 1));
  redraw();
}

function flip(name) {
  if (!flips.delete(name)) flips.add(name);
  commit();
}

const canvas = new Canvas(byId("canvas"), {
  onLook: redraw,
  onMove(index, by) {
    const before = moves.get(index) ?? [0, 0, 0];
    moves.set(index, before.map((x, axis) => x + by[axis]));
    // A flip is relative to the prototype, whose steps may now be others.
    flips.clear();
  },
  onDrop: () => sliders.markRanges((name) => ask("range", edits(), name)),
});

const sliders = new Sliders(byId("sliders"), values, { onInput: redraw, onCommit: commit });

/** Takes a new version of the file. A value set here stays, unless the file has changed it too. */
function adopt(fresh) {
  const describe = (of, name) => JSON.stringify(of.parameters.find((each) => each.name === name));
  for (const name of values.keys()) {
    if (describe(model, name) !== describe(fresh, name)) values.delete(name);
  }
  moves.clear();
  flips.clear();
  step = null;
  model = fresh;
  byId("title").textContent = model.title;
  byId("title").title = model.file;
  document.title = `${model.title} – protosolve`;
  byId("views").hidden = model.dimension === 2;
  const drag = model.dimension === 2 ? "Drag to pan" : "Drag to orbit, with Shift to pan";
  byId("hint").textContent = `${drag}. Scroll to zoom. Drag a point of the prototype to redraw it.`;
  canvas.dimension = model.dimension;
  sliders.build(model);
  commit();
}

async function poll() {
  try {
    const fresh = await ask("model");
    report("file", fresh.error && `${fresh.error}. The last good version is shown.`);
    if (fresh.revision !== model?.revision) adopt(fresh);
  } catch (error) {
    report("file", error.message);
  }
  setTimeout(poll, POLL_MS);
}

async function download() {
  try {
    const { name, text } = await ask("download", edits());
    const href = URL.createObjectURL(new Blob([text]));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    report("download", error.message);
  }
}

byId("download").onclick = download;
byId("reset").onclick = () => {
  values.clear();
  adopt(model);
};
byId("fit").onclick = () => canvas.fit();
byId("previous").onclick = () => goTo(step === null ? stepCount - 1 : step - 1);
byId("next").onclick = () => goTo(step === null ? 0 : step + 1);
byId("all").onclick = () => goTo(null);
byId("step").onchange = ({ target }) => goTo(target.value ? Math.round(target.value) - 1 : null);
for (const box of document.querySelectorAll("nav input")) box.onchange = redraw;
for (const button of byId("views").children) {
  button.onclick = () => canvas.fit(button.dataset.view.split(" ").map(Number));
}
poll();
