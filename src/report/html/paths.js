// Shortest paths, recomputed from the weights so that the page need not hold a path per demand.
// Sums of weights stay far below 2^53, so the arithmetic is exact.

/** The arcs at each node, by the end that `end` ("from" or "to") names. */
function arcsAt(network, end) {
  const lists = network.nodes.map(() => []);
  network.arcs.forEach((arc, index) => lists[arc[end]].push(index));
  return lists;
}

/** Dijkstra's algorithm towards `target`, on a binary heap of [distance, node]. */
function distancesTo(network, entering, weights, target) {
  const distance = new Float64Array(network.nodes.length).fill(Infinity);
  const heap = [];
  const swap = (a, b) => ([heap[a], heap[b]] = [heap[b], heap[a]]);
  const reach = (node, length) => {
    distance[node] = length;
    let at = heap.push([length, node]) - 1;
    for (; at > 0 && heap[(at - 1) >> 1][0] > length; at = (at - 1) >> 1) swap(at, (at - 1) >> 1);
  };
  reach(target, 0);
  while (heap.length) {
    swap(0, heap.length - 1);
    const [length, node] = heap.pop();
    for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (heap[child + 1]?.[0] < heap[child][0]) child += 1;
      if (heap[at][0] <= heap[child][0]) break;
      swap(at, child);
    }
    if (length > distance[node]) continue;
    for (const arc of entering[node]) {
      const from = network.arcs[arc].from;
      if (length + weights[arc] < distance[from]) reach(from, length + weights[arc]);
    }
  }
  return distance;
}

/** Orders nodes so that each comes before its next hops. A LAN is as far as the routers that it hands over to. */
function fartherFirst(network, distance) {
  return (a, b) => distance[b] - distance[a] || network.nodes[b].lan - network.nodes[a].lan;
}

/** Returns `route(demand)`: its arcs on any shortest path, whether it ties, the number of its paths, and its worst hops and delay. */
function router(network, weights) {
  const entering = arcsAt(network, "to");
  const leaving = arcsAt(network, "from");
  const cache = new Map();
  return ({ from, to }) => {
    if (!cache.has(to)) cache.set(to, distancesTo(network, entering, weights, to));
    const distance = cache.get(to);
    if (distance[from] === Infinity) return { arcs: [], tied: false, paths: 0, hops: null, delay: null };
    const worst = new Map([[from, { paths: 1, hops: 0, delay: 0 }]]);
    const arcs = [];
    for (const node of worst.keys()) {
      for (const arc of leaving[node]) {
        const next = network.arcs[arc].to;
        if (distance[next] + weights[arc] !== distance[node]) continue;
        arcs.push(arc);
        worst.set(next, { paths: 0, hops: 0, delay: 0 });
      }
    }
    const compare = fartherFirst(network, distance);
    arcs.sort((a, b) => compare(network.arcs[a].from, network.arcs[b].from));
    for (const index of arcs) {
      const arc = network.arcs[index];
      const [before, after] = [worst.get(arc.from), worst.get(arc.to)];
      after.paths += before.paths;
      after.hops = Math.max(after.hops, before.hops + !network.nodes[arc.from].lan);
      after.delay = Math.max(after.delay, before.delay + arc.delay);
    }
    return { arcs, tied: arcs.length >= worst.size, ...worst.get(to) };
  };
}

/** The first `most` paths of a demand, given all its `arcs`. */
function firstPaths(network, arcs, { from, to }, most) {
  const leaving = new Map(arcs.map((arc) => [network.arcs[arc].from, []]));
  for (const arc of arcs) leaving.get(network.arcs[arc].from).push(arc);
  const [paths, walk, untried] = [[], [], leaving.get(from).map((arc) => [arc, 0]).reverse()];
  while (untried.length && paths.length < most) {
    const [arc, depth] = untried.pop();
    walk.length = depth;
    walk.push(arc);
    const node = network.arcs[arc].to;
    if (node === to) paths.push([...walk]);
    else untried.push(...leaving.get(node).map((next) => [next, depth + 1]).reverse());
  }
  return paths;
}

/**
 * Each arc's most load over the matrices, given the members left in `reduced` bundles, with ties split equally over next hops. A demand without a
 * path carries nothing, and with `needsCapacity` neither does one whose every path lacks capacity.
 */
function splitLoads(network, weights, demands, needsCapacity, reduced = new Map()) {
  const [entering, leaving] = [arcsAt(network, "to"), arcsAt(network, "from")];
  const usable = weights.map((weight, arc) => (network.arcs[arc].capacity ? weight : Infinity));
  const isNarrowed = needsCapacity && network.arcs.some((arc) => !arc.capacity);
  const groups = network.nodes.map(() => new Map());
  for (const demand of demands) {
    const byMatrix = groups[demand.to];
    if (!byMatrix.has(demand.matrix)) byMatrix.set(demand.matrix, []);
    byMatrix.get(demand.matrix).push(demand);
  }
  const loads = new Map();
  groups.forEach((byMatrix, target) => {
    if (!byMatrix.size) return;
    const distance = distancesTo(network, entering, weights, target);
    const reach = isNarrowed ? distancesTo(network, entering, usable, target) : distance;
    const farthestFirst = [...distance.keys()].filter((node) => distance[node] < Infinity).sort(fartherFirst(network, distance));
    const nextHops = (node) => leaving[node].filter((arc) => distance[network.arcs[arc].to] + weights[arc] === distance[node]);
    // Each router behind a LAN, and each member of a bundle, is a next hop of its own.
    const ways = (arc) => (network.nodes[network.arcs[arc].to].lan ? nextHops(network.arcs[arc].to).length : reduced.get(arc) ?? network.arcs[arc].members);
    for (const [matrix, group] of byMatrix) {
      if (!loads.has(matrix)) loads.set(matrix, new Float64Array(weights.length));
      const [onArc, waiting] = [loads.get(matrix), new Float64Array(distance.length)];
      for (const { from, volume } of group) if (reach[from] < Infinity) waiting[from] += volume;
      for (const node of farthestFirst) {
        const arcs = nextHops(node);
        const share = waiting[node] / arcs.reduce((sum, arc) => sum + ways(arc), 0);
        for (const arc of arcs) {
          onArc[arc] += share * ways(arc);
          waiting[network.arcs[arc].to] += share * ways(arc);
        }
      }
    }
  });
  const matrices = [...loads.values()];
  return weights.map((_, arc) => matrices.reduce((most, onArc) => Math.max(most, onArc[arc]), 0));
}
