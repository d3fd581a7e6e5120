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

const start = document.querySelector(".fails") ?? steps[0];
start?.lastChild.querySelector("code").scrollIntoView({ block: "nearest", inline: "center" });
