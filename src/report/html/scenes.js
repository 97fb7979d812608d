// What the map can show. A scene has weights, loads and utilisations, and routes a demand. It may
// also have arcs that are `down`, an arc that was just `changed`, or the `causes` of its loads.

/** An arc's capacity in `failure`, if there is one. A bundle may have lost members. */
function capacityIn(network, failure, arc) {
  const { capacity, members } = network.arcs[arc];
  return (capacity / members) * (failure?.reduced.get(arc) ?? members);
}

/** `failureOf` gives the failure that an arc is shown in. */
function scene(network, fields, failureOf = () => null) {
  const capacities = network.arcs.map((_, arc) => capacityIn(network, failureOf(arc), arc));
  const utilisation = fields.loads.map((load, arc) => (capacities[arc] ? load / capacities[arc] : null));
  return { down: [], ...fields, capacities, utilisation, route: router(network, fields.weights) };
}

/** The arc of the highest utilisation, or null if none has capacity. */
function busiestArc({ utilisation }) {
  return utilisation.reduce((best, value, arc) => (value !== null && (best === null || value > utilisation[best]) ? arc : best), null);
}

/** A view in a failure. Without `demands`, its loads are unknown. */
function failureScene(network, demands, view, failure, needsCapacity) {
  const { name, arcs, node, reduced } = failure;
  const weights = [...view.weights];
  for (const arc of arcs) weights[arc] = Infinity;
  const loads = demands ? splitLoads(network, weights, demands, needsCapacity, reduced) : weights.map(() => 0);
  return scene(network, { label: `without ${name}`, weights, loads, down: arcs, downNode: node, split: true, unknown: !demands }, () => failure);
}

/** Each arc at its highest utilisation, in the intact network or in any failure. */
function worstScene(network, view, failures) {
  const [loads, causes] = [0, 1].map((part) => view.worst.map((entry) => entry[part]));
  return scene(network, { label: "intact", weights: view.weights, loads, causes, split: true }, (arc) => failures[causes[arc]]);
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
