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
  const tree = main.querySelector(".tree");
  if (tree) presentTree(tree, main.querySelector(".unfold"), main.querySelector(".turn"));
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
  if (tree.clientWidth < 800 && tree.scrollWidth > tree.clientWidth) tree.classList.add("outline");
  // A wide tree opens with the way to its failing rule, and as much of its base as the window holds.
  else if (tree.scrollWidth > 2 * tree.clientWidth) {
    const optional = new Set(steps.filter((step) => !step.contains(start) && premises(step).length > 0));
    for (const step of optional) step.classList.add("folded");
    const [width, queue] = [tree.scrollWidth, steps.slice(0, 1)];
    for (const step of queue) {
      step.classList.remove("folded");
      if (tree.scrollWidth > width && optional.has(step)) step.classList.add("folded");
      else queue.push(...premises(step));
    }
  }
  show(start);
}
