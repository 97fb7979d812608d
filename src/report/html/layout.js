// Where the nodes are drawn.

/** The input's coordinates, or null if some are missing or most coincide. */
function givenPositions(network) {
  const points = network.nodes.map((node) => node.position);
  if (points.includes(null) || new Set(points.map(String)).size * 2 <= points.length) return null;
  if (!network.geographic) return points;
  const latitude = points.reduce((sum, [, y]) => sum + y, 0) / points.length;
  const squeeze = Math.max(0.3, Math.cos((latitude * Math.PI) / 180));
  return points.map(([x, y]) => [x * squeeze, -y]);
}

/**
 * Places nodes so that distances on the page follow hop counts, by stochastic gradient descent on
 * the stress. Beyond a few hundred nodes only the distances to some pivots count.
 */
function schematicPositions(network) {
  const count = network.nodes.length;
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const neighbours = network.nodes.map(() => []);
  for (const { from, to } of network.arcs) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }

  const pivots = Math.min(count, Math.max(20, Math.floor(150000 / count)));
  const terms = network.arcs.map(({ from, to }) => [from, to, 1]);
  for (let index = 0; index < pivots; index++) {
    const pivot = Math.floor((index * count) / pivots);
    const hops = new Map([[pivot, 0]]);
    let farthest = 0;
    for (const [node, depth] of hops) {
      farthest = depth;
      for (const next of neighbours[node]) if (!hops.has(next)) hops.set(next, depth + 1);
    }
    for (let node = pivots === count ? pivot : 0; node < count; node++) {
      if (node !== pivot) terms.push([pivot, node, hops.get(node) ?? farthest + 2]);
    }
  }
  for (let index = terms.length - 1; index > 0; index--) {
    const other = Math.floor(random() * (index + 1));
    [terms[index], terms[other]] = [terms[other], terms[index]];
  }

  const points = network.nodes.map(() => [random(), random()]);
  const longest = terms.reduce((most, term) => Math.max(most, term[2]), 1);
  const rounds = 30;
  for (let round = 0; round < rounds; round++) {
    const step = longest ** 2 * (0.05 / longest ** 2) ** (round / (rounds - 1));
    for (const term of terms) {
      const a = points[term[0]];
      const b = points[term[1]];
      const dx = a[0] - b[0];
      const dy = a[1] - b[1];
      const length = Math.sqrt(dx * dx + dy * dy) || 1e-9;
      const pull = (Math.min(1, step / term[2] ** 2) * (length - term[2])) / (2 * length);
      a[0] -= pull * dx;
      a[1] -= pull * dy;
      b[0] += pull * dx;
      b[1] += pull * dy;
    }
  }
  return points;
}

/** Turns the points so that their principal axis is horizontal, as the map is wider than high. */
function lengthwise(points) {
  const mean = (value) => points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [cx, cy] = [mean(([x]) => x), mean(([, y]) => y)];
  const angle = Math.atan2(2 * mean(([x, y]) => (x - cx) * (y - cy)), mean(([x, y]) => (x - cx) ** 2 - (y - cy) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
}

/** Scales and centres the points in a box, keeping their proportions and room for labels. */
function fit(points, width, height) {
  const range = (axis) =>
    points.reduce(([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])], [Infinity, -Infinity]);
  const [[left, right], [top, bottom]] = [range(0), range(1)];
  const scale = Math.min((width - 110) / (right - left || 1e-9), (height - 60) / (bottom - top || 1e-9));
  return points.map(([x, y]) => [width / 2 + (x - (left + right) / 2) * scale, height / 2 + (y - (top + bottom) / 2) * scale]);
}
