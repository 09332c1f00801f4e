// Lists what is wrong with the page on show, with everything unfolded.
async () => {
  await window.MathJax?.startup?.promise;
  document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
  await document.fonts.ready;

  const all = (selector) => [...document.querySelectorAll(selector)];
  const name = (element) => (element.src || element.textContent).trim().slice(0, 80);
  const pageWidth = document.documentElement.clientWidth;
  const fits = (element) => element.getBoundingClientRect().right <= pageWidth + 1;
  const scrolls = (element) => ["auto", "scroll"].includes(getComputedStyle(element).overflowX);
  const reachable = (element) => {
    let frame = element.parentElement;
    while (frame.matches("article *") && getComputedStyle(frame).overflowX === "visible") {
      frame = frame.parentElement;
    }
    const inside = element.getBoundingClientRect().right <= frame.getBoundingClientRect().right + 1;
    return fits(frame) && (inside || (frame.matches("article *") && scrolls(frame)));
  };

  const prose = document.querySelector("main").cloneNode(true);
  prose.querySelectorAll("pre, code, script, style, mjx-container").forEach((e) => e.remove());
  const tex = prose.textContent.match(/\\[A-Za-z(\[].{0,30}|\$\$|\$[^\s$][^$\n]*[^\s$]\$|\$\w\$/g) ?? [];

  return [
    ...all("img").filter((e) => !e.naturalWidth).map((e) => `broken image: ${name(e)}`),
    ...all("article img").filter((e) => !e.alt).map((e) => `no alternative text: ${name(e)}`),
    ...tex.map((text) => `raw TeX: ${text}`),
    // MathJax shows an unknown command in red, and anything worse as an error.
    ...all("mjx-merror, mjx-mtext[style*=red]").map((e) => `bad TeX: ${name(e.closest(".math"))}`),
    ...all("article :is(table, img, pre, mjx-math)")
      .filter((e) => !reachable(e))
      .map((e) => `off the page: ${name(e)}`),
    ...(document.documentElement.scrollWidth > pageWidth + 1 ? ["the page scrolls sideways"] : []),
  ];
}
