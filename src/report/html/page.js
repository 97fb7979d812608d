// Builds the page from the data that is embedded in it.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const network = {
  geographic: data.geographic,
  nodes: data.nodes.map(([name, position]) => ({ name, position })),
  arcs: data.arcs.map(([link, from, to, capacity, delay]) => ({ link, from, to, capacity, delay })),
};
const demands = data.demands.map(([name, from, to, volume, maxDelay, maxHops, matrix]) => ({ name, from, to, volume, maxDelay, maxHops, matrix }));
// One view for each weight vector: the current weights, if given, and then the reported ones.
const views = data.views.map((view) => ({
  ...view,
  route: router(network, view.weights),
  utilisation: view.loads.map((load, arc) => (network.arcs[arc].capacity ? load / network.arcs[arc].capacity : null)),
}));
const last = views.at(-1);
const darkest = views.flatMap((view) => view.utilisation).reduce((a, b) => Math.max(a, b), 0) || 1;
const nodeName = (node) => network.nodes[node].name;
const percent = (share) => `${(100 * share).toLocaleString("en", { maximumSignificantDigits: 4 })}%`;
const SIDE_BLOCKS = 3;
const HINT = "Click a demand to see its path, or an arc to list its demands. Drag to move; Ctrl and the wheel zoom.";

let shown = last;
let selection = null;
let limitDemands = () => {};
const map = networkMap(byId("map"), network, (arc) => select(arc === null ? null : { arc }));

function describeArc(index) {
  const { link, from, to, capacity } = network.arcs[index];
  const name = `${nodeName(from)} → ${nodeName(to)} (${link})`;
  if (!shown) return `${name}: capacity ${plainNumber(capacity)}`;
  const share = capacity ? ` (${percent(shown.utilisation[index])})` : "";
  return `${name}: weight ${shown.weights[index]}, load ${plainNumber(shown.loads[index])} of ${plainNumber(capacity)}${share}`;
}

function describeRoute(view, demand) {
  const { arcs, tied, delay } = view.route(demand);
  const label = views.length > 1 ? `${demand.name}, ${view.label.toLowerCase()}` : demand.name;
  if (!arcs.length) return `${label}: no path`;
  const path = tied
    ? `several shortest paths from ${nodeName(demand.from)} to ${nodeName(demand.to)}`
    : [demand.from, ...arcs.map((arc) => network.arcs[arc].to)].map(nodeName).join(" → ");
  return `${label}: ${path}${data.has_delays ? `, delay ${tied ? "up to " : ""}${plainNumber(delay)}` : ""}`;
}

function select(next) {
  selection = next;
  const { demand, arc } = next ?? {};
  if (demand && shown) {
    map.highlight(shown.route(demand).arcs);
    byId("selection").textContent = views.map((view) => describeRoute(view, demand)).join("\n");
    return;
  }
  const chosen = arc !== undefined;
  map.highlight(chosen ? [arc] : []);
  byId("selection").textContent = chosen ? describeArc(arc) : HINT;
  if (!chosen || !shown) return limitDemands(null);
  const { from, to } = network.arcs[arc];
  limitDemands((row) => shown.route(demands[row]).arcs.includes(arc), `over ${nodeName(from)} → ${nodeName(to)}`);
}

function selectAndReveal(next) {
  select(next);
  byId("network").scrollIntoView({ block: "nearest" });
}

function show(view) {
  shown = view;
  map.paint(view?.utilisation ?? network.arcs.map(() => null), darkest, describeArc);
  byId("split").hidden = !view?.split;
  select(selection);
}

/** Buttons of which one is pressed: at first the last. */
function choice(options) {
  const buttons = options.map(([label, action]) =>
    button(label, (event) => {
      for (const other of buttons) other.setAttribute("aria-pressed", other === event.target);
      action();
    }));
  buttons.at(-1).click();
  return buttons.length > 1 ? buttons : [];
}

function drawMap() {
  const given = givenPositions(network);
  let schematic = null;
  const layouts = [["Schematic", () => map.place((schematic ??= schematicPositions(network)))]];
  if (given) layouts.push(["Coordinates", () => map.place(given)]);
  const layoutButtons = choice(layouts);
  const viewButtons = choice((last ? views : [undefined]).map((view) => [view?.label ?? "", () => show(view)]));
  byId("controls").append(...viewButtons, " ", ...layoutButtons, " ",
    button("+", () => map.zoom(1.6)), button("−", () => map.zoom(1 / 1.6)), button("Fit", () => map.place()));
  byId("legend").hidden = !last;
  byId("scale").style.background = `linear-gradient(to right, ${SCALE.map((colour) => `rgb(${colour})`)})`;
  byId("darkest").textContent = percent(darkest);
}

/** A column for each view, titled by the view where there are two. */
function perView(title, column) {
  return views.map((view) => ({ title: views.length > 1 ? `${title} ${view.label.toLowerCase()}` : title, numeric: true, ...column(view) }));
}

function drawArcs() {
  const arcs = network.arcs;
  const utilisation = perView("Utilisation", (view) => ({ value: (row) => view.utilisation[row], show: percent }));
  table(byId("arcs"), {
    title: "Links, by direction",
    count: arcs.length,
    select: (arc) => selectAndReveal({ arc }),
    sortBy: utilisation.at(-1)?.title,
    columns: [
      { title: "Link", value: (row) => arcs[row].link },
      { title: "From", value: (row) => nodeName(arcs[row].from) },
      { title: "To", value: (row) => nodeName(arcs[row].to) },
      { title: "Capacity", numeric: true, value: (row) => arcs[row].capacity },
      ...(data.has_delays ? [{ title: "Delay", numeric: true, value: (row) => arcs[row].delay }] : []),
      ...perView("Weight", (view) => ({ value: (row) => view.weights[row] })),
      ...perView("Load", (view) => ({ value: (row) => view.loads[row] })),
      ...utilisation,
    ],
  });
}

function drawDemands() {
  const field = (title, key) =>
    (demands.some((demand) => demand[key] !== null) ? [{ title, numeric: true, value: (row) => demands[row][key] }] : []);
  const measure = (title, key) => (last ? [{ title, numeric: true, value: (row) => last.route(demands[row])[key] }] : []);
  const remark = (row) => {
    const [before, after] = [views[0].route(demands[row]), last.route(demands[row])];
    if (!after.arcs.length) return "none";
    if (after.tied) return "tied";
    if (before.tied) return "no longer tied";
    return String(before.arcs) === String(after.arcs) ? "unique" : "moved";
  };
  limitDemands = table(byId("demands"), {
    title: demands.length < data.demand_count ? `The ${plainNumber(demands.length)} largest demands` : "Demands",
    count: demands.length,
    select: last && ((row) => selectAndReveal({ demand: demands[row] })),
    sortBy: "Volume",
    columns: [
      { title: "Demand", value: (row) => demands[row].name },
      { title: "From", value: (row) => nodeName(demands[row].from) },
      { title: "To", value: (row) => nodeName(demands[row].to) },
      ...field("Matrix", "matrix"),
      ...field("Volume", "volume"),
      ...(last ? [{ title: "Path", costly: true, value: remark }] : []),
      ...measure("Hops", "hops"),
      ...field("Hop limit", "maxHops"),
      ...(data.has_delays ? measure("Delay", "delay") : []),
      ...field("Delay bound", "maxDelay"),
    ],
  });
}

function drawViolations() {
  const rows = data.violations;
  byId("violations").hidden = !rows.length;
  table(byId("violations"), {
    title: rows.length < data.violation_count ? `${plainNumber(rows.length)} of ${plainNumber(data.violation_count)} violations` : "Violations",
    count: rows.length,
    select: (row) => {
      const { demand, arc } = rows[row];
      selectAndReveal(demand ? { demand: { name: demand[0], from: demand[1], to: demand[2] } } : arc === null ? null : { arc });
    },
    columns: [{ title: "Kind", value: (row) => rows[row].kind }, { title: "Witness", value: (row) => rows[row].message }],
  });
}

function drawBlock({ title, facts, list, table: grid }) {
  const section = element("section", {}, ...(title ? [element("h2", {}, title)] : []));
  if (facts) section.append(element("dl", {}, ...facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)])));
  if (list) section.append(element("ul", {}, ...list.map((item) => element("li", {}, item))));
  if (grid) {
    const columns = grid.columns.map(([heading, numeric], index) => ({
      title: heading,
      numeric,
      value: (row) => (numeric ? parseFloat(grid.rows[row][index]) || 0 : grid.rows[row][index]),
      show: (_, row) => grid.rows[row][index],
    }));
    table(section, { title, count: grid.rows.length, columns });
  }
  return section;
}

document.title = `${data.name}: ${data.headline}`;
byId("name").textContent = data.name;
byId("headline").textContent = data.headline;
data.blocks.forEach((block, index) => byId(index < SIDE_BLOCKS ? "side" : "blocks").append(drawBlock(block)));
drawViolations();
drawDemands();
drawArcs();
drawMap();
