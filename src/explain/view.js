/**
 * Brings an explanation to life. The playground shares this with the self-contained page.
 * @param {HTMLElement} main
 * @param {(from: number, to: number) => void} highlight shows a range of the source
 */
export function present(main, highlight) {
  for (const element of main.querySelectorAll("[data-from]")) {
    const show = () => highlight(Number(element.getAttribute("data-from")), Number(element.getAttribute("data-to")));
    element.addEventListener("mouseenter", show);
    element.addEventListener("focus", show);
  }
  const [tree, steps, controls] = [".tree", ".steps", ".controls"].map((it) => main.querySelector(it));
  if (tree) presentTree(tree, main.querySelector(".unfold"), main.querySelector(".turn"));
  else if (steps && controls instanceof HTMLElement) presentSteps(main, steps, controls);
  else reveal(main.querySelector(".fails"), main.querySelector(".tables"), 0);
}

/**
 * Scrolls one box, and not the page around it.
 * @param {Element | null | undefined} element
 * @param {Element | null} box
 * @param {number} across 1 to centre it from side to side too
 */
function reveal(element, box, across) {
  if (!element || !box) return;
  const [inner, outer] = [element.getBoundingClientRect(), box.getBoundingClientRect()];
  box.scrollBy((across * (inner.left + inner.right - outer.left - outer.right)) / 2, (inner.top + inner.bottom - outer.top - outer.bottom) / 2);
}

/**
 * Shows the steps up to a chosen one.
 * @param {HTMLElement} main
 * @param {Element} list
 * @param {HTMLElement} controls
 */
function presentSteps(main, list, controls) {
  const steps = [...list.querySelectorAll("[data-number]")];
  const [slider, counter, over] = [controls.querySelector("input"), controls.querySelector("output"), controls.querySelector("[data-move=over]")];
  if (!slider || !counter || steps.length === 0) return;
  /** @type {(index: number, name: string) => number} */
  const field = (index, name) => Number(steps[index].getAttribute(`data-${name}`) ?? NaN);
  const last = steps.length - 1;
  let at = 0;
  /** @type {(index: number) => number} Where a call's result is, or else the next step. */
  const after = (index) => {
    const result = steps.findIndex((_, it) => field(it, "number") >= field(index, "over"));
    return steps[index].hasAttribute("data-over") ? (result < 0 ? last : result) : index + 1;
  };
  /** @type {Record<string, () => number>} */
  const moves = {
    back: () => at - 1,
    forward: () => at + 1,
    over: () => after(at),
    backOver: () => [steps.findLastIndex((it, index) => it.hasAttribute("data-over") && index < at - 1 && after(index) === at), at - 1].find((it) => it >= 0) ?? 0,
    first: () => 0,
    last: () => last,
  };
  /** @type {Record<string, string | undefined>} */
  const keys = { ArrowLeft: "back", ArrowRight: "forward", ArrowDown: "over", ArrowUp: "backOver", Home: "first", End: "last" };
  /** @type {(index: number) => void} */
  const go = (index) => {
    at = Math.max(0, Math.min(last, index));
    steps.forEach((step, it) => step.classList.toggle("current", it === at));
    list.classList.toggle("ended", at === last);
    over?.classList.toggle("idle", !steps[at].hasAttribute("data-over"));
    slider.value = String(at);
    counter.textContent = `step ${field(at, "number")} of ${field(last, "number")}`;
    list.scrollTop = list.scrollHeight;
    steps[at].dispatchEvent(new Event("focus"));
  };

  [slider.max, controls.hidden] = [String(last), false];
  slider.addEventListener("input", () => go(Number(slider.value)));
  for (const button of controls.querySelectorAll("button")) button.addEventListener("click", () => go(moves[button.dataset.move ?? ""]()));
  steps.forEach((step, index) => step.addEventListener("click", () => getSelection()?.isCollapsed && go(index)));
  // The playground uses `main` again, and a handler that is assigned replaces the old one.
  main.onkeydown = (event) => {
    const move = keys[event.key];
    if (!move || !list.isConnected || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    go(moves[move]());
  };
  // What has gone wrong is the point of a run that fails.
  go(list.querySelector(".fails") ? last : 0);
}

/**
 * @param {Element} tree
 * @param {Element | null} unfold
 * @param {Element | null} turn
 */
function presentTree(tree, unfold, turn) {
  const steps = [...tree.children];
  /** @type {(step: Element) => Element[]} */
  const premises = (step) => [...step.children[0].children];
  /** @type {(step: Element | undefined) => void} */
  const show = (step) => reveal(step?.children[1].querySelector("code"), tree, tree.matches(".outline") ? 0 : 1);
  for (const step of steps) {
    steps[parseInt(step.getAttribute("data-parent") ?? "")]?.children[0].append(step);
    step.children[1].addEventListener("click", () => {
      if (premises(step).length > 0) step.classList.toggle("folded");
      show(step);
    });
  }
  const start = tree.querySelector(".fails") ?? steps[0];
  unfold?.addEventListener("click", () => {
    for (const step of steps) step.classList.remove("folded");
    show(start);
  });
  turn?.addEventListener("click", () => {
    tree.classList.toggle("outline");
    tree.scrollTo(0, 0);
    show(start);
  });

  // A narrow box could show only a sliver of a tree.
  const isOutline = tree.classList.toggle("outline", tree.clientWidth < 800 && tree.scrollWidth > tree.clientWidth);
  const extent = () => (isOutline ? tree.scrollHeight : tree.scrollWidth);
  // A large tree opens with the way to its failing rule, and as much of its base as the box holds.
  const box = isOutline ? tree.clientHeight : tree.clientWidth;
  if (extent() > 2 * box) {
    const optional = new Set(steps.filter((step) => !step.contains(start) && premises(step).length > 0));
    for (const step of optional) step.classList.add("folded");
    const [room, queue] = [Math.max(box, extent()), steps.slice(0, 1)];
    for (const step of queue) {
      step.classList.remove("folded");
      if (extent() > room && optional.has(step)) step.classList.add("folded");
      else queue.push(...premises(step));
    }
  }
  show(start);
}
