// Runs first in the page and in each worker, and reports faults to site.ts. WebDriver has no common way to hear of them.
{
  /** Synchronous, so that the report outlives a reload or a worker's end. */
  const report = (/** @type {unknown} */ fault) => {
    const request = new XMLHttpRequest();
    request.open("GET", `fault?${encodeURIComponent(String(fault).slice(0, 500))}`, false);
    request.send();
  };
  console.error = (...parts) => report(parts.join(" "));
  addEventListener("error", (event) => report(event.message));
  addEventListener("unhandledrejection", (event) => report(event.reason));
  addEventListener("securitypolicyviolation", (event) => report(`${event.effectiveDirective} forbids ${event.blockedURI}`));
  // The page's policy does not bind a worker.
  new PerformanceObserver((requests) => {
    for (const { name } of requests.getEntries()) if (name.startsWith("http") && new URL(name).origin !== location.origin) report(`a request for ${name}`);
  }).observe({ type: "resource" });
}
