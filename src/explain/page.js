// The rest of the page's script, after view.js.
/* global present */
const [main, source] = [document.querySelector("main"), document.getElementById("source")];
if (main && source) {
  const text = source.textContent ?? "";
  present(main, (from, to) => {
    const mark = document.createElement("mark");
    mark.textContent = text.slice(from, to);
    source.replaceChildren(text.slice(0, from), mark, text.slice(to));
    mark.scrollIntoView({ block: "nearest" });
  });
  // Keys should work as soon as the page opens, and after a click anywhere on it.
  [document.body.onkeydown, main.onkeydown] = [main.onkeydown, null];
}
