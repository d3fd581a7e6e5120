const source = document.getElementById("source");
const text = source.textContent;
const steps = [...document.querySelectorAll(".step")];

function highlight(step) {
  const from = Number(step.dataset.from);
  const to = Number(step.dataset.to);
  const mark = document.createElement("mark");
  mark.textContent = text.slice(from, to);
  source.replaceChildren(text.slice(0, from), mark, text.slice(to));
  mark.scrollIntoView({ block: "nearest" });
}

for (const step of steps) {
  const [premises, conclusion] = step.children;
  steps[step.dataset.parent]?.firstChild.append(step);
  conclusion.addEventListener("mouseenter", () => highlight(step));
  conclusion.addEventListener("focus", () => highlight(step));
  conclusion.addEventListener("click", () => {
    if (premises.childElementCount > 0) step.classList.toggle("folded");
    conclusion.querySelector("code").scrollIntoView({ block: "nearest", inline: "nearest" });
  });
}

const main = document.querySelector("main");
const start = document.querySelector(".fails") ?? steps[0];

function showStart() {
  start?.lastChild.querySelector("code").scrollIntoView({ block: "nearest", inline: "center" });
}

// A wide tree opens with the way to its failing rule, and as much of its base as the window holds.
function foldToFit() {
  const isOptional = (step) => !step.contains(start) && step.firstChild.childElementCount > 0;
  for (const step of steps.filter(isOptional)) step.classList.add("folded");
  const width = main.scrollWidth;
  const queue = steps.slice(0, 1);
  for (const step of queue) {
    step.classList.remove("folded");
    if (main.scrollWidth > width && isOptional(step)) step.classList.add("folded");
    else queue.push(...step.firstChild.children);
  }
}

document.getElementById("unfold").addEventListener("click", () => {
  for (const step of steps) step.classList.remove("folded");
  showStart();
});
if (main.scrollWidth > 2 * main.clientWidth) foldToFit();
showStart();
