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

/** Returns `route(demand)`: its arcs on any shortest path, whether it ties, and its worst hops and delay. */
function router(network, weights) {
  const entering = arcsAt(network, "to");
  const leaving = arcsAt(network, "from");
  const cache = new Map();
  return ({ from, to }) => {
    if (!cache.has(to)) cache.set(to, distancesTo(network, entering, weights, to));
    const distance = cache.get(to);
    if (distance[from] === Infinity) return { arcs: [], tied: false, hops: null, delay: null };
    const worst = new Map([[from, { hops: 0, delay: 0 }]]);
    const arcs = [];
    for (const node of worst.keys()) {
      for (const arc of leaving[node]) {
        const next = network.arcs[arc].to;
        if (distance[next] + weights[arc] !== distance[node]) continue;
        arcs.push(arc);
        worst.set(next, { hops: 0, delay: 0 });
      }
    }
    arcs.sort((a, b) => distance[network.arcs[b].from] - distance[network.arcs[a].from]);
    for (const index of arcs) {
      const arc = network.arcs[index];
      const [before, after] = [worst.get(arc.from), worst.get(arc.to)];
      after.hops = Math.max(after.hops, before.hops + 1);
      after.delay = Math.max(after.delay, before.delay + arc.delay);
    }
    return { arcs, tied: arcs.length >= worst.size, ...worst.get(to) };
  };
}
