// The map. Each arc is drawn on the right-hand side of its direction of travel, with an arrow.

// Each colour stands for the utilisations above a fixed one. Lightness falls from band to band and an
// arc's width grows with its utilisation, so neither hue nor colour is needed.
const BANDS = [
  [0, "#c3ccd8"], [0.25, "#93b4d6"], [0.5, "#d9961a"], [0.75, "#e2600d"],
  [0.9, "#cf1720"], [1, "#931068"], [1.5, "#53138a"], [3, "#170d2b"],
].map(([above, colour]) => ({ above, colour }));

const BUSY_ARCS = 20;

// The margin keeps a load that the page has summed in floats from passing a limit that it only meets.
const exceeds = (share, limit) => share > limit * (1 + 1e-8);
const band = (share) => BANDS.findLast(({ above }) => exceeds(share, above)) ?? BANDS[0];

function shape(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** Draws the network in `svg`. `selectArc` hears of clicks, with null for the background. */
function networkMap(svg, network, selectArc) {
  const size = Math.max(0.4, Math.min(1, Math.sqrt(40 / network.nodes.length)));
  const lanes = new Map();
  const arcs = network.arcs.map(({ from, to }, index) => {
    const lane = lanes.get(`${from} ${to}`) ?? 0;
    lanes.set(`${from} ${to}`, lane + 1);
    const [line, arrow, title] = [shape("path"), shape("path", { class: "arrow" }), shape("title")];
    return { from, to, lane, line, arrow, title, group: shape("g", { class: "arc", "data-arc": index }, title, line, arrow) };
  });
  const circles = network.nodes.map(({ name, lan }) => shape("circle", lan ? { class: "lan" } : {}, shape("title", {}, lan ? `${name} (LAN)` : name)));
  const labels = network.nodes.map(({ name }) => shape("text", { "text-anchor": "middle" }, [...name].slice(0, 28).join("")));
  const [arcLayer, nodeLayer] = [shape("g"), shape("g")];
  const [halo, crosses] = [shape("path", { id: "halo" }), shape("path", { id: "crosses" })];
  for (const node of [...circles, ...labels]) nodeLayer.append(node);
  svg.append(halo, arcLayer, nodeLayer, crosses);
  const degree = arcsAt(network, "from").map((list) => list.length);
  const byDegree = [...degree.keys()].sort((a, b) => degree[b] - degree[a]);

  let source = [];
  let points = [];
  let view = { x: 0, y: 0, zoom: 1 };
  let chosenNodes = new Set();
  let busy = [];
  let marks = { down: [], changed: undefined, downNode: null };

  const along = (arc, share) => [0, 1].map((axis) => (1 - share) * points[arcs[arc].from][axis] + share * points[arcs[arc].to][axis]);

  function pan() {
    svg.setAttribute("viewBox", [view.x, view.y, svg.clientWidth / view.zoom, svg.clientHeight / view.zoom].join(" "));
  }

  /**
   * Shows the labels that fit without overlap: first those on the chosen path, at a marked arc or at the
   * busiest, then the hubs. On a crowded map the others also keep clear of the busy arcs.
   */
  function placeLabels() {
    const pixel = 1 / view.zoom;
    const shown = [];
    const ends = (arc) => [arcs[arc].from, arcs[arc].to];
    const wanted = new Set([...chosenNodes, ...[marks.changed ?? [], marks.down, busy.slice(0, 1)].flat().flatMap(ends)]);
    const obstacles = size < 1 ? busy.flatMap((arc) => [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => along(arc, share))) : [];
    for (const node of new Set([...wanted, ...byDegree])) {
      const [x, y] = points[node];
      const half = (labels[node].textContent.length * 3.6 + 4 / size) * pixel;
      const isApart = (top) => shown.every((box) => Math.abs(box.x - x) > box.half + half || Math.abs(box.top - top) > (13 / size) * pixel);
      const isClear = (top) => obstacles.every((point) => Math.abs(point[0] - x) > half || Math.abs(point[1] - top + 4 * pixel) > 9 * pixel);
      const tops = [y - (5 + 6 * size) * pixel, y + (13 + 6 * size) * pixel].filter(isApart);
      const top = tops.find(isClear) ?? (wanted.has(node) ? tops[0] : undefined);
      labels[node].style.display = top === undefined ? "none" : "";
      if (top === undefined) continue;
      shown.push({ x, top, half });
      for (const [name, value] of Object.entries({ x, y: top, "font-size": 12 * pixel, "stroke-width": 3 * pixel })) {
        labels[node].setAttribute(name, value);
      }
    }
  }

  function draw() {
    const pixel = size / view.zoom;
    for (const { from, to, lane, line, arrow } of arcs) {
      const [[x1, y1], [x2, y2]] = [points[from], points[to]];
      const length = Math.hypot(x2 - x1, y2 - y1) || 1;
      const [ux, uy] = [(x2 - x1) / length, (y2 - y1) / length];
      const at = (along, side) => `${x1 + ux * along - uy * side * pixel} ${y1 + uy * along + ux * side * pixel}`;
      const side = 3.2 + 9 * lane;
      line.setAttribute("d", `M${at(0, 3.2)}Q${at(length / 2, 2 * side - 3.2)} ${at(length, 3.2)}`);
      arrow.setAttribute("d", `M${at(length / 2 + 8 * pixel, side)}L${at(length / 2 - 6 * pixel, side + 8)}L${at(length / 2 - 6 * pixel, side)}Z`);
    }
    circles.forEach((circle, node) => {
      circle.setAttribute("cx", points[node][0]);
      circle.setAttribute("cy", points[node][1]);
      circle.setAttribute("r", 6.5 * pixel);
    });
    drawMarks();
    pan();
  }

  function drawMarks() {
    const places = marks.downNode === null ? marks.down.map((arc) => along(arc, 0.5)) : [points[marks.downNode]];
    const arm = 7 / view.zoom;
    crosses.setAttribute("d", places.map(([x, y]) => `M${x - arm} ${y - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`).join(""));
    halo.setAttribute("d", arcs[marks.changed]?.line.getAttribute("d") ?? "");
    placeLabels();
  }

  /** Crosses out what is down, and puts a halo round the arc that has just changed. */
  function mark({ down = [], changed, downNode = null }) {
    marks = { down, changed, downNode };
    const isDown = new Set(down);
    arcs.forEach(({ group }, index) => group.classList.toggle("down", isDown.has(index)));
    drawMarks();
  }

  function place(positions = source) {
    source = positions;
    points = fit(positions, svg.clientWidth, svg.clientHeight);
    view = { x: 0, y: 0, zoom: 1 };
    draw();
  }

  function zoom(factor, x = svg.clientWidth / 2, y = svg.clientHeight / 2) {
    const next = Math.min(200, Math.max(1, view.zoom * factor));
    const shift = 1 / view.zoom - 1 / next;
    view = { x: view.x + x * shift, y: view.y + y * shift, zoom: next };
    draw();
  }

  /** Colours by `utilisation[arc] / full`, with `top` the widest; the busiest arcs lie on top. */
  function paint(utilisation, full, top, describe) {
    const rising = [...arcs.keys()].sort((a, b) => utilisation[a] - utilisation[b]);
    busy = rising.slice(-BUSY_ARCS).reverse();
    for (const index of rising) {
      const { group, line, title } = arcs[index];
      const share = (utilisation[index] ?? 0) / top;
      group.style.color = utilisation[index] === null ? "#8b94a3" : band(utilisation[index] / full).colour;
      line.setAttribute("stroke", "currentColor");
      line.setAttribute("stroke-width", 1.6 * size + 3.8 * share * Math.sqrt(size));
      line.classList.toggle("over", exceeds(utilisation[index], 1));
      line.classList.toggle("empty", utilisation[index] === null);
      title.textContent = describe(index);
      arcLayer.append(group);
    }
  }

  function highlight(chosen) {
    const set = new Set(chosen);
    chosenNodes = new Set(chosen.flatMap((arc) => [arcs[arc].from, arcs[arc].to]));
    svg.classList.toggle("focused", set.size > 0);
    arcs.forEach(({ group }, index) => group.classList.toggle("chosen", set.has(index)));
    circles.forEach((circle, node) => circle.classList.toggle("chosen", chosenNodes.has(node)));
    placeLabels();
  }

  let dragged = 0;
  svg.addEventListener("pointerdown", () => (dragged = 0));
  svg.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    view.x -= event.movementX / view.zoom;
    view.y -= event.movementY / view.zoom;
    pan();
  });
  svg.addEventListener("click", (event) => {
    const arc = event.target.closest(".arc");
    if (dragged < 4) selectArc(arc && Number(arc.dataset.arc));
  });
  // A plain wheel scrolls the page; with Ctrl, which is also what a pinch sends, it zooms.
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const box = svg.getBoundingClientRect();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, event.clientX - box.left, event.clientY - box.top);
  }, { passive: false });
  window.addEventListener("resize", () => place());
  return { place, zoom, paint, mark, highlight };
}
