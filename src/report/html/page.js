// Builds the page.

const OVERHANG_PIXELS = 80;
const NARROW_COLUMNS = 5;
const LISTED_PATHS = 8;
const HINT = "Click a demand to see its path, or an arc to list its demands. Drag to move; Ctrl and the wheel zoom.";

const states = listStates();
const highest = [
  ...views.flatMap((view) => view.utilisation),
  ...views.flatMap((view) => (view.busiest ?? []).map(([congestion]) => congestion)),
  ...(data.rollout?.steps ?? []).flatMap(([, , loads]) => loads.map(([arc, load]) => load / (network.arcs[arc].capacity || Infinity))),
].reduce((a, b) => Math.max(a, b), 0) || 1;

// The map shows one view in one state. The colours' 100% stands for the utilisation `full`.
const chosen = { view: last, state: states[0], full: 1 };
let shown = last;
let selection = null;
let limitDemands = () => {};
const map = networkMap(byId("map"), network, (arc) => select(arc === null ? null : { arc }));

const causeName = (cause) => (cause === null ? "intact" : `without ${failures[cause].name}`);

function describeArc(arc) {
  const capacity = shown?.capacities[arc] ?? network.arcs[arc].capacity;
  if (shown?.down.includes(arc)) return `${arcName(arc)}: down`;
  if (!shown || shown.unknown) return `${arcName(arc)}: capacity ${plainNumber(capacity)}`;
  const share = capacity ? ` (${percent(shown.utilisation[arc])})` : "";
  const cause = shown.causes ? `, ${causeName(shown.causes[arc])}` : "";
  return `${arcName(arc)}: weight ${shown.weights[arc]}, load ${plainNumber(shown.loads[arc])} of ${plainNumber(capacity)}${share}${cause}`;
}

function describeScene() {
  if (shown.unknown) return "There are too many demands for the page to work out this failure's loads. The table has its congestion.";
  const arc = busiestArc(shown);
  if (arc === null) return "";
  const cause = shown.causes ? `, ${causeName(shown.causes[arc])}` : "";
  return `Congestion ${percent(shown.utilisation[arc])} on ${arcName(arc)}${cause}`;
}

function describeRoute(view, demand, alone) {
  const { arcs, tied, delay, paths } = view.route(demand);
  const label = alone ? demand.name : `${demand.name}, ${view.label.replace(/^./, (first) => first.toLowerCase())}`;
  if (!arcs.length) return `${label}: no path`;
  const named = (path) => [demand.from, ...path.map((arc) => network.arcs[arc].to)].map(nodeName).join(" → ");
  const listed = firstPaths(network, arcs, demand, LISTED_PATHS).map(named).join("; ");
  const path = tied ? `${plainNumber(paths)} shortest paths: ${listed}${paths > LISTED_PATHS ? "; …" : ""}` : listed;
  return `${label}: ${path}${data.has_delays ? `, delay ${tied ? "up to " : ""}${plainNumber(delay)}` : ""}`;
}

function select(next) {
  selection = next;
  const { demand, arc } = next ?? {};
  if (demand && shown) {
    map.highlight(shown.route(demand).arcs);
    const scenes = views.includes(shown) || shown.causes ? views : [data.rollout ? views[0] : chosen.view, shown];
    byId("selection").textContent = scenes.map((view) => describeRoute(view, demand, scenes.length === 1)).join("\n");
    return;
  }
  const isArc = arc !== undefined;
  map.highlight(isArc ? [arc] : []);
  byId("selection").textContent = isArc ? describeArc(arc) : HINT;
  if (!isArc || !shown) return limitDemands(null);
  const { from, to } = network.arcs[arc];
  // An arc's worst load is made of the demands that take it in the failure that causes it.
  const cause = shown.causes?.[arc] ?? null;
  const { route } = cause === null ? shown : failureScene(network, null, chosen.view, failures[cause]);
  limitDemands((row) => route(demands[row]).arcs.includes(arc), `over ${nodeName(from)} → ${nodeName(to)}`);
}

function selectAndReveal(next) {
  select(next);
  byId("network").scrollIntoView({ block: "nearest" });
}

function show(change) {
  Object.assign(chosen, change);
  shown = chosen.view && chosen.state.of(chosen.view);
  const utilisation = shown && !shown.unknown ? shown.utilisation : network.arcs.map(() => null);
  map.paint(utilisation, chosen.full, highest, describeArc);
  map.mark(shown ?? {});
  byId("congestion").textContent = shown ? describeScene() : "";
  byId("split").hidden = !shown?.split;
  drawLegend();
  drawArcs();
  select(selection);
}

function drawLegend() {
  const bound = (share) => (100 * share * chosen.full).toLocaleString("en", { maximumSignificantDigits: 3 });
  const bands = BANDS.filter(({ above }) => chosen.full === 1 || above < 1);
  byId("scale").replaceChildren(...bands.map(({ above, colour }, index) => {
    const top = BANDS[index + 1]?.above;
    return element("span", { style: `border-color: ${colour}` }, top ? `${bound(above)}–${bound(top)}%` : `> ${bound(above)}%`);
  }));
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
  const layouts = [["Schematic", () => map.place((schematic ??= lengthwise(schematicPositions(network))))]];
  if (given) layouts.push(["Coordinates", () => map.place(given)]);
  const layoutButtons = choice(layouts);
  const viewButtons = last && !data.rollout ? choice(views.map((view) => [view.label, () => show({ view })])) : [];
  byId("controls").append(...viewButtons, " ", ...layoutButtons, " ",
    button("+", () => map.zoom(1.6)), button("−", () => map.zoom(1 / 1.6)), button("Fit", () => map.place()));
  byId("legend").hidden = !last;
  byId("relative").addEventListener("change", (event) => show({ full: event.target.checked ? highest : 1 }));
  if (!last || data.rollout) show({});
}

/** A column for each view, titled by the view where there are two. */
function perView(title, column) {
  return views.map((view) => ({ title: views.length > 1 ? `${title} ${view.label.toLowerCase()}` : title, numeric: true, ...column(view) }));
}

function drawArcs() {
  const arcs = network.arcs;
  const utilisation = perView("Utilisation", (view) => ({ value: (row) => view.utilisation[row], show: heat }));
  const extra = [];
  if (last?.worst) {
    const worst = (row) => (arcs[row].capacity ? last.worst[row][0] / capacityIn(network, failures[last.worst[row][1]], row) : null);
    extra.push({ title: "At its worst", numeric: true, value: worst, show: heat }, { title: "When", value: (row) => causeName(last.worst[row][1]) });
  }
  if (chosen.state.row !== undefined && !shown.unknown) {
    extra.push({ title: "On the map", numeric: true, value: (row) => (shown.down.includes(row) ? null : shown.utilisation[row]), show: heat });
  }
  const sortBy = shown?.causes ? "At its worst" : extra.find(({ title }) => title === "On the map")?.title ?? utilisation[views.indexOf(shown)]?.title;
  table(byId("arcs"), {
    title: "Links, by direction",
    count: arcs.length,
    select: (arc) => selectAndReveal({ arc }),
    sortBy,
    columns: [
      { title: "Link", value: (row) => arcs[row].link },
      { title: "From", value: (row) => nodeName(arcs[row].from) },
      { title: "To", value: (row) => nodeName(arcs[row].to) },
      { title: "Capacity", numeric: true, value: (row) => arcs[row].capacity },
      ...(data.has_delays ? [{ title: "Delay", numeric: true, value: (row) => arcs[row].delay }] : []),
      ...perView("Weight", (view) => ({ value: (row) => view.weights[row] })),
      ...perView("Load", (view) => ({ value: (row) => view.loads[row] })),
      ...utilisation,
      ...extra,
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
    if (after.tied) return `${plainNumber(after.paths)} paths`;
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
  }).limitTo;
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

function drawBlock({ title, facts, list, table: grid, plot }) {
  const section = element("section", {}, ...(title ? [element("h2", {}, title)] : []));
  if (facts) section.append(element("dl", {}, ...facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)])));
  if (list) section.append(element("ul", {}, ...list.map((item) => element("li", {}, item))));
  const holder = plot ? element("div") : section;
  if (grid) table(holder, { title, count: grid.rows.length, columns: gridColumns(grid) });
  if (plot) section.replaceChildren(holder, drawPlot(plot));
  return section;
}

document.title = `${data.name}: ${data.headline}`;
byId("name").textContent = data.name;
byId("headline").textContent = data.headline;
drawViolations();
drawDemands();
drawStates(states, (state) => show({ state }));
drawMap();
// The first blocks stand beside the map for as long as they fit, so that its tables stay close to it.
let hasRoom = true;
data.blocks.forEach((block, index) => {
  const section = drawBlock(block);
  if (block.plot) {
    section.classList.add("plotted");
    return byId("states").before(section);
  }
  if (hasRoom) byId("side").append(section);
  hasRoom &&= index === 0 || byId("side").offsetHeight <= byId("network").offsetHeight + OVERHANG_PIXELS;
  if (hasRoom) return;
  section.classList.toggle("wide", block.table?.columns.length > NARROW_COLUMNS);
  byId("blocks").append(section);
});
// The blocks may have brought a scroll bar, which narrows the map.
map.place();
