// What the map can show. A scene has weights, loads and utilisations, and routes a demand. It may
// also have arcs that are `down`, an arc that was just `changed`, or the `causes` of its loads.

function scene(network, fields) {
  const utilisation = fields.loads.map((load, arc) => (network.arcs[arc].capacity ? load / network.arcs[arc].capacity : null));
  return { down: [], ...fields, utilisation, route: router(network, fields.weights) };
}

/** The arc of the highest utilisation, or null if none has capacity. */
function busiestArc({ utilisation }) {
  return utilisation.reduce((best, value, arc) => (value !== null && (best === null || value > utilisation[best]) ? arc : best), null);
}

/** A view in a failure. Without `demands`, its loads are unknown. */
function failureScene(network, demands, view, { name, arcs, node }, needsCapacity) {
  const weights = [...view.weights];
  for (const arc of arcs) weights[arc] = Infinity;
  const loads = demands ? splitLoads(network, weights, demands, needsCapacity) : weights.map(() => 0);
  return scene(network, { label: `without ${name}`, weights, loads, down: arcs, downNode: node, split: true, unknown: !demands });
}

/** Each arc at its highest load, in the intact network or in any failure. */
function worstScene(network, view, worst) {
  const [loads, causes] = [0, 1].map((part) => worst.map((entry) => entry[part]));
  return scene(network, { label: "intact", weights: view.weights, loads, causes, split: true });
}

/** The network after the first `count` steps of a rollout. */
function stepScene(network, start, steps, count) {
  const [weights, loads] = [[...start.weights], [...start.loads]];
  for (const [arc, weight, changedLoads] of steps.slice(0, count)) {
    weights[arc] = weight;
    for (const [other, load] of changedLoads) loads[other] = load;
  }
  return scene(network, { label: `after step ${count}`, weights, loads, changed: steps[count - 1][0], split: true });
}
