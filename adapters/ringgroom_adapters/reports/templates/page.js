"use strict";

// More rows than this would take minutes to lay out on paper, so only the page in view is printed.
const MAX_PRINTED_ROWS = 2000;
const ENTITIES = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&#34;": '"', "&#39;": "'", "&nbsp;": " " };

const openAll = document.getElementById("open-all");
const format = (number) => number.toLocaleString("en");

function searchText(rowHtml) {
  const text = rowHtml.replace(/<[^>]*>/g, " ").replace(/&[#\w]+;/g, (code) => ENTITIES[code]);
  return text.toLowerCase();
}

// "w1" is easier to type than "λ1". Both find that wavelength, and not λ12.
function matcher(word) {
  const number = word.match(/^[wλ](\d+)$/)?.[1];
  if (!number) return (text) => text.includes(word);
  return (text) => text.includes(`λ${number} `) || text.includes(`${word} `);
}

// Pages and searches a table from paged.html. Its rows are markup that is escaped already.
function activate(table) {
  const [shown, status, search, previous, next, all] = [
    ".shown", "output", "input[type=search]", ".previous", ".next", ".all",
  ].map((selector) => table.querySelector(selector));
  const [head, ...rows] = (all ? all.textContent : shown.innerHTML).split("<!--row-->");
  const tail = rows.pop();
  const size = Number(table.dataset.size);
  let texts = null;
  let matches = rows;
  let first = 0;

  function describe(start, count) {
    const isPart = count < matches.length;
    const range = isPart ? `${format(start + 1)} to ${format(start + count)} of ` : "";
    const total = `${format(rows.length)} ${table.dataset.noun}${rows.length === 1 ? "" : "s"}`;
    const found = search?.value.trim() ? `${format(matches.length)} matching “${search.value}” in ` : "";
    status.textContent = range + found + total;
    previous.hidden = next.hidden = !isPart;
    previous.disabled = start === 0;
    next.disabled = start + count >= matches.length;
  }

  function show(start, count = size) {
    const page = matches.slice(start, start + count);
    shown.innerHTML = head + page.join("") + tail;
    if (openAll?.checked) shown.querySelectorAll("details").forEach((row) => (row.open = true));
    describe(start, page.length);
  }

  previous.addEventListener("click", () => show((first -= size)));
  next.addEventListener("click", () => show((first += size)));
  search?.removeAttribute("hidden");
  search?.addEventListener("input", () => {
    const matchers = search.value.toLowerCase().split(/\s+/).map(matcher);
    texts ??= rows.map(searchText);
    matches = rows.filter((_, index) => matchers.every((isIn) => isIn(texts[index])));
    show((first = 0));
  });

  const printsInFull = () => size < matches.length && matches.length <= MAX_PRINTED_ROWS;
  addEventListener("beforeprint", () => printsInFull() && show(0, matches.length));
  addEventListener("afterprint", () => printsInFull() && show(first));
  describe(0, Math.min(size, rows.length));
}

document.querySelectorAll(".paged").forEach(activate);
openAll?.parentElement.removeAttribute("hidden");
openAll?.addEventListener("change", () => {
  document.querySelectorAll("details").forEach((row) => (row.open = openAll.checked));
});
