// The data that is embedded in the page, and its names and numbers as text.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const network = {
  geographic: data.geographic,
  nodes: data.nodes.map(([name, position, lan]) => ({ name, position, lan })),
  arcs: data.arcs.map(([link, from, to, capacity, delay, members]) => ({ link, from, to, capacity, delay, members })),
};
const demands = data.demands.map(([name, from, to, volume, maxDelay, maxHops, matrix]) => ({ name, from, to, volume, maxDelay, maxHops, matrix }));
// One view for each weight vector: the current weights, if given, and then the reported ones.
const views = data.views.map((view) => scene(network, view));
const last = views.at(-1);
const nodeName = (node) => network.nodes[node].name;
const percent = (share) => `${(100 * share).toLocaleString("en", { maximumSignificantDigits: 4 })}%`;
const arcName = (arc) => `${nodeName(network.arcs[arc].from)} → ${nodeName(network.arcs[arc].to)} (${network.arcs[arc].link})`;

/** A utilisation for a table, with its colour on the map. */
function heat(share) {
  return element("span", {}, percent(share), element("span", { class: "heat", style: `background: ${band(share).colour}` }));
}

/** The columns of a table whose cells come as text. */
function gridColumns({ columns, rows }) {
  return columns.map(([title, numeric], index) => ({
    title,
    numeric,
    value: (row) => (numeric ? parseFloat(rows[row][index]) || 0 : rows[row][index]),
    show: (_, row) => rows[row][index],
  }));
}
