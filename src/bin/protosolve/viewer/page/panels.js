// The panels that describe one instance: its diagnosis, its steps and its numbers.

import { byId, element } from "./dom.js";

export function showDiagnosis(scene) {
  const solved = scene.status === "solved";
  const status = scene.status.replaceAll("_", " ");
  if (byId("status").textContent !== status) byId("status").textContent = status;
  byId("status").classList.toggle("solved", solved);
  const lines = [];
  const say = (className, text) => lines.push(element("p", { className }, text));
  const list = (className, heading, names) => {
    if (names?.length) say(className, `${heading}: ${names.join(", ")}`);
  };
  if (!solved) say("fault", scene.message);
  else if (scene.dof === 0) say("", "Fully constrained.");
  else say("", `Under-constrained, with ${scene.dof} ${scene.dof > 1 ? "freedoms" : "freedom"} left.`);
  list("free", "Free to move", scene.free);
  list("redundant", "Redundant", scene.redundant);
  list("", "Constraints involved", scene.conflicts);
  for (const warning of scene.warnings) say("warning", warning);
  byId("diagnosis").replaceChildren(...lines);
}

export function showNumbers({ numbers = [] }) {
  // One number of decimals for all, so that the columns line up and rounding noise reads as 0.
  const largest = Math.max(...numbers.flatMap(([, row]) => row.map(Math.abs)), 0) || 1;
  const decimals = Math.max(0, Math.min(5 - Math.floor(Math.log10(largest)), 20));
  const cell = (x) => element("td", {}, Number(x.toFixed(decimals)).toFixed(decimals));
  const row = ([name, values]) =>
    element("tr", {}, element("th", { title: name }, name), ...values.map(cell));
  byId("numbers").replaceChildren(...numbers.map(row));
  byId("numbers").parentElement.hidden = numbers.length === 0;
}

let listed = null;
let lastStep = null;

export function showSteps(scene, { step, flips, onStep, onFlip }) {
  const list = byId("steps");
  // Rows that are rebuilt for nothing would lose the focus, and a click in progress.
  const content = JSON.stringify(scene.steps);
  if (content !== listed) list.replaceChildren(...scene.steps.map((each) => row(each, onStep, onFlip)));
  listed = content;
  scene.steps.forEach(({ index, flip }, k) => {
    const item = list.children[k];
    item.classList.toggle("current", index === step);
    item.classList.toggle("failed", flip !== null && flip === scene.failed_step);
    item.querySelector(".flip")?.setAttribute("aria-pressed", flips.has(flip));
    if (index === step && step !== lastStep) item.scrollIntoView({ block: "nearest" });
  });
  if (step !== lastStep) byId("step").value = step === null ? "" : step + 1;
  lastStep = step;
  byId("step-count").textContent = `of ${scene.step_count}`;
  byId("all").disabled = step === null;
}

function row({ index, kind, text, flip }, onStep, onFlip) {
  const heading = element("span", { className: "note" }, `${index + 1} · ${kind}`);
  const show = element("button", { className: "show", onclick: () => onStep(index) }, heading, text);
  const item = element("li", {}, show);
  if (flip !== null) {
    const [ariaLabel, title] = [`Flip ${flip}`, "Take the other root at this step"];
    const onclick = () => onFlip(flip);
    item.append(element("button", { className: "flip", ariaLabel, title, onclick }, "Flip"));
  }
  return item;
}
