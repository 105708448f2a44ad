// A table that sorts, filters and pages, so that only a screenful of rows is ever in the document.

const ROWS_A_PAGE = 15;

/** Values that do not exist come last in both directions. */
function sortedRows(rows, column, direction) {
  const keys = rows.map(column.value);
  const byText = new Intl.Collator("en", { numeric: true }).compare;
  const byNumber = (a, b) => (exists(a) && exists(b) ? a - b : direction * (exists(b) - exists(a)));
  const compare = column.isText ? byText : byNumber;
  return range(rows.length)
    .sort((a, b) => direction * compare(keys[a], keys[b]))
    .map((k) => rows[k]);
}

/**
 * Each column has a `label` and `value(row)`, and may have `isText`, and `show(row)` for its cell.
 * The filter looks in the columns of text.
 */
function table(allRows, columns) {
  let [sorted, shown, page] = [allRows, allRows, 0];
  const body = html("tbody");
  const place = html("span");
  const filter = html("input", { type: "search", placeholder: "Filter", oninput: applyFilter });
  const previous = button("Previous", () => showRows(page - 1));
  const next = button("Next", () => showRows(page + 1));
  const alignment = (column) => ({ class: column.isText || column.isWide ? "" : "number" });

  function cell(column, row) {
    const value = column.value(row);
    const content = column.show?.(row) ?? (column.isText ? value : figure(value));
    return html("td", { ...alignment(column), title: column.isText ? value : "" }, content);
  }

  function showRows(newPage) {
    page = newPage;
    const first = page * ROWS_A_PAGE;
    const rows = shown.slice(first, first + ROWS_A_PAGE);
    body.replaceChildren(...rows.map((row) => html("tr", {}, columns.map((c) => cell(c, row)))));
    const last = first + rows.length;
    place.textContent =
      `${whole(Math.min(first + 1, last))} to ${whole(last)} of ${whole(shown.length)}`;
    previous.disabled = page === 0;
    next.disabled = last === shown.length;
  }

  function applyFilter() {
    const wanted = filter.value.toLowerCase();
    const texts = columns.filter((column) => column.isText);
    const matches = (row) => texts.some((c) => c.value(row).toLowerCase().includes(wanted));
    shown = wanted ? sorted.filter(matches) : sorted;
    showRows(0);
  }

  function sortBy(column, heading) {
    const ascending = heading.getAttribute("aria-sort") !== "ascending";
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    sorted = sortedRows(allRows, column, ascending ? 1 : -1);
    applyFilter();
  }

  const headings = columns.map((column) =>
    html("th", { ...alignment(column), onclick: (e) => sortBy(column, e.target) }, column.label),
  );
  showRows(0);
  const grid = html("table", {}, html("thead", {}, html("tr", {}, headings)), body);
  return [
    html("div", { class: "scroll" }, grid),
    allRows.length > ROWS_A_PAGE && toolbar(place, filter, previous, next),
  ];
}
