// Tables that sort, filter and page. Only one page of rows is ever in the document.

const PAGE_ROWS = 10;
const collator = new Intl.Collator("en", { numeric: true });

/** An element with children. Strings become text nodes, so a name is never read as markup. */
function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function button(label, action) {
  const node = element("button", { type: "button" }, label);
  node.addEventListener("click", action);
  return node;
}

function plainNumber(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 9 });
}

/**
 * Fills `section` with a table of rows 0..count. A column has a `title`, `value(row)`, and
 * optionally `numeric` and `show(value)`. Returns `limitTo`, which shows only some rows, and `mark`,
 * which makes a row the chosen one and turns to its page.
 */
function table(section, { title, count, columns, select, sortBy }) {
  const order = Array.from({ length: count }, (_, row) => row);
  let rows = order;
  let page = 0;
  let sorted = null;
  let chosen = null;
  let limit = null;

  const body = element("tbody");
  const position = element("span", { class: "faint" });
  const search = element("input", { type: "search", placeholder: "Filter", "aria-label": `Filter ${title}` });
  const previous = button("Previous", () => draw(page - 1));
  const next = button("Next", () => draw(page + 1));
  const unlimit = button("", () => limitTo(null));
  const align = (column) => (column.numeric ? { class: "number" } : {});
  const heads = columns.map((column, index) => element("th", align(column), button(column.title, () => sort(index))));

  function line(row) {
    const cells = columns.map((column) => {
      const value = column.value(row);
      const show = column.show ?? (column.numeric ? plainNumber : String);
      return element("td", align(column), value === null ? "–" : show(value, row));
    });
    if (!select) return element("tr", {}, ...cells);
    const node = element("tr", { tabindex: 0, "aria-current": row === chosen }, ...cells);
    node.addEventListener("click", () => {
      chosen = row;
      for (const other of body.children) other.setAttribute("aria-current", other === node);
      select(row);
    });
    node.addEventListener("keydown", (event) => event.key === "Enter" && node.click());
    return node;
  }

  function draw(newPage) {
    page = newPage;
    const start = page * PAGE_ROWS;
    const end = Math.min(start + PAGE_ROWS, rows.length);
    body.replaceChildren(...rows.slice(start, end).map(line));
    position.textContent = rows.length ? `${start + 1}–${end} of ${plainNumber(rows.length)}` : "none";
    previous.disabled = page === 0;
    next.disabled = end === rows.length;
  }

  function filter() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const texts = columns.filter((column) => !column.numeric && !column.costly);
    const matches = (row) => {
      const text = texts.map((column) => column.value(row)).join(" ").toLowerCase();
      return words.every((word) => text.includes(word));
    };
    rows = order.filter((row) => (!limit || limit(row)) && (!words.length || matches(row)));
    draw(0);
  }

  function sort(index) {
    const column = columns[index];
    const descending = sorted?.index === index ? !sorted.descending : Boolean(column.numeric);
    sorted = { index, descending };
    const keys = Array.from({ length: count }, (_, row) => column.value(row));
    const compare = column.numeric ? (a, b) => a - b : collator.compare;
    // Rows without a value come last in both directions.
    order.sort((a, b) =>
      keys[a] === null || keys[b] === null
        ? (keys[a] === null) - (keys[b] === null)
        : (descending ? -1 : 1) * compare(keys[a], keys[b]));
    for (const head of heads) head.removeAttribute("aria-sort");
    heads[index].setAttribute("aria-sort", descending ? "descending" : "ascending");
    filter();
  }

  function limitTo(test, label) {
    limit = test;
    unlimit.hidden = !test;
    unlimit.textContent = test ? `${label} ✕` : "";
    filter();
  }

  function mark(row) {
    const isTurning = row !== chosen;
    chosen = row;
    if (isTurning) draw(rows.includes(row) ? Math.floor(rows.indexOf(row) / PAGE_ROWS) : page);
  }

  search.addEventListener("input", filter);
  const controls = count > PAGE_ROWS ? [position, search, previous, next] : [];
  section.replaceChildren(
    element("div", { class: "bar" }, element("h2", {}, title), unlimit, ...controls),
    element("div", { class: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body)));
  limitTo(null);
  const first = columns.findIndex((column) => column.title === sortBy);
  if (first >= 0) sort(first);
  return { limitTo, mark };
}
