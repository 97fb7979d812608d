// The failures or the steps: the menu above the map that chooses one, and their table.

const failures = data.failures?.list.map(([name, arcs, node, counts, reduced]) => ({ name, arcs, node, counts, reduced: new Map(reduced) })) ?? [];
views.forEach((view, index) => Object.assign(view, data.failures?.effects[index]));
const worstFirst = [...failures.keys()].sort((a, b) => last.busiest[b][0] - last.busiest[a][0]);

/** Each state has a label for the menu, its row in the table, and makes a scene of a view. */
function listStates() {
  if (data.rollout) {
    const { steps } = data.rollout;
    const states = steps.map(([arc, weight], row) => ({
      label: `Step ${row + 1} of ${steps.length}: weight ${weight} on ${arcName(arc)}`,
      row,
      of: () => stepScene(network, views[0], steps, row + 1),
    }));
    return [{ label: "Today", of: () => views[0] }, ...states];
  }
  const known = demands.length === data.demand_count ? demands : null;
  const states = worstFirst.map((row) => ({
    label: `Without ${failures[row].name}`,
    row,
    of: (view) => failureScene(network, known, view, failures[row], data.failures.needs_capacity),
  }));
  if (last?.worst) states.unshift({ label: "Each link at its worst", of: (view) => worstScene(network, view, failures) });
  return [{ label: "Intact network", of: (view) => view }, ...states];
}

function failureColumns() {
  const audited = views.filter((view) => view.busiest);
  const title = (view) => (audited.length > 1 ? `Congestion ${view.label.toLowerCase()}` : "Congestion");
  const busiest = (row) => last.busiest[row][1];
  return [
    { title: "Failure", value: (row) => failures[row].name },
    ...audited.map((view) => ({ title: title(view), numeric: true, value: (row) => view.busiest[row][0], show: heat })),
    { title: "Busiest link", value: (row) => (busiest(row) === null ? null : arcName(busiest(row))) },
    ...data.failures.headings.map((heading, index) => ({ title: heading, numeric: true, value: (row) => failures[row].counts[index] })),
  ];
}

/** Draws the menu and the table. `choose` hears of each state that the reader picks. */
function drawStates(states, choose) {
  if (states.length < 2) return;
  const menu = element("select", { "aria-label": data.rollout ? "Step" : "Failure" });
  for (const { label } of states) menu.append(element("option", {}, label));
  const previous = button("Previous", () => go(menu.selectedIndex - 1));
  const next = button("Next", () => go(menu.selectedIndex + 1));
  const select = (row) => {
    go(states.findIndex((state) => state.row === row));
    byId("network").scrollIntoView({ block: "nearest" });
  };
  const columns = data.rollout ? gridColumns(data.rollout) : failureColumns();
  const rows = table(byId("states"), data.rollout
    ? { title: "Steps", count: data.rollout.rows.length, columns, select }
    : { title: "Failures", count: failures.length, columns, select, sortBy: columns.findLast((column) => column.show).title });

  function go(index) {
    menu.selectedIndex = index;
    previous.disabled = index === 0;
    next.disabled = index === states.length - 1;
    rows.mark(states[index].row);
    choose(states[index]);
  }

  previous.disabled = true;
  menu.addEventListener("change", () => go(menu.selectedIndex));
  byId("chooser").append(previous, next, menu);
  byId("chooser").hidden = byId("states").hidden = false;
}
