// Runs inside a report page; see browser_test.py, which defines `given`. It uses the page as a
// reader would, through the document alone.

const all = (selector) => [...document.querySelectorAll(selector)];
const text = (selector) => document.querySelector(selector).textContent;
const press = (within, label) => all(`${within} button`).find((node) => node.textContent.startsWith(label)).click();
const rowsOf = (table) => all(`${table} tbody tr`);
const column = (table, title) => {
  const index = all(`${table} th`).findIndex((head) => head.textContent === title);
  return rowsOf(table).map((row) => row.children[index].textContent);
};
const numbers = (table, title) => column(table, title).map((cell) => parseFloat(cell.replaceAll(",", "")));
const chosenArcs = () => all("#map .arc.chosen").map((arc) => Number(arc.dataset.arc));
const colours = () => all("#map .arc").sort((a, b) => a.dataset.arc - b.dataset.arc).map((arc) => arc.style.color);

function expect(what, actual, expected = true) {
  const [found, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  if (found !== wanted) throw new Error(`${what}: found ${found}, expected ${wanted}`);
}

function filter(table, words) {
  const input = document.querySelector(`${table} input`);
  input.value = words;
  input.dispatchEvent(new Event("input"));
}

function everyPage() {
  const map = document.querySelector("#map").getBoundingClientRect();
  const centres = all("#map circle").map((node) => node.getBoundingClientRect());
  expect("nodes are on the map", centres.every((box) => box.left > map.left && box.right < map.right && box.top > map.top && box.bottom < map.bottom));
  expect("nodes lie apart", new Set(centres.map((box) => `${Math.round(box.x)} ${Math.round(box.y)}`)).size, centres.length);
  expect("nothing is loaded", performance.getEntriesByType("resource").length, 0);
  expect("nothing overflows sideways", document.documentElement.scrollWidth <= window.innerWidth);
}

const close = (shown, share) => Math.abs(shown / 100 - share) <= 1e-3 * share;
const congestionOnMap = () => parseFloat(text("#congestion").replace("Congestion ", "").replaceAll(",", ""));
const arcIndex = (arcs, { link, from }) => arcs.findIndex((arc) => arc.link === link && arc.from === from);
const line = (arc) => document.querySelector(`[data-arc="${arc}"] path`);

function chooseState(label) {
  const menu = document.querySelector("#chooser select");
  menu.selectedIndex = [...menu.options].findIndex((option) => option.textContent === label);
  expect(`the menu has "${label}"`, menu.selectedIndex >= 0);
  menu.dispatchEvent(new Event("change"));
}

/** Each arc has the colour that the legend gives its utilisation, and the legend's limits are fixed. */
function coloursAreFixed(utilisations) {
  const legend = all("#scale span");
  const limits = legend.map((band) => parseFloat(band.textContent.replace(">", "")) / 100);
  expect("the legend", limits, [0, 0.25, 0.5, 0.75, 0.9, 1, 1.5, 3]);
  const colour = (share) => legend[Math.max(0, limits.findLastIndex((limit) => share > limit))].style.borderColor;
  expect("the colours", colours(), utilisations.map(colour));
}

/** The page works out a failure's loads itself, so they are held to the audit's. */
function failuresMatch(failures, title) {
  const worst = Math.max(...failures.map(([, congestion]) => congestion));
  expect("the worst failure is first", close(numbers("#states", title)[0], worst));
  const width = (selector) => document.querySelector(selector).getBoundingClientRect().width;
  expect("the failures get the page's width", width("#states"), width("main"));
  for (const [name, congestion] of failures) {
    chooseState(`Without ${name}`);
    expect(`the congestion without ${name}`, close(congestionOnMap(), congestion));
    expect("what failed is marked", all("#map .down").length >= 2 && document.querySelector("#crosses").getAttribute("d") !== "");
    expect("its row is marked", text('#states [aria-current="true"] td'), name);
  }
  chooseState("Each link at its worst");
  expect("the worst of all", close(congestionOnMap(), worst));
}

const stateRows = (states) => states.map(({ failure, congestion }) => [`${failure.kind} ${failure.name}`, congestion]);

const cases = {
  rollout({ start, steps }) {
    expect("today comes first", close(congestionOnMap(), start.congestion));
    for (const [index, step] of steps.entries()) {
      press("#chooser", "Next");
      expect(`the congestion after step ${index + 1}`, close(congestionOnMap(), step.congestion));
      const halo = document.querySelector("#halo").getAttribute("d");
      const title = all("#map .arc").find((arc) => arc.children[1].getAttribute("d") === halo).textContent;
      expect("the arc that changed", title.startsWith(`${step.from} → ${step.to} (${step.link}): weight ${step.weight},`));
      expect("its row is marked", text('#states [aria-current="true"] td'), String(index + 1));
    }
    expect("the last step is the end", all("#chooser button")[1].disabled);
    chooseState("Today");
    press("#states", "Previous");
    rowsOf("#states")[2].click();
    expect("a row shows its step", close(congestionOnMap(), steps[numbers("#states", "Step")[2] - 1].congestion));
  },

  survive({ states, loads, worst_loads: worstLoads, comparison }) {
    coloursAreFixed(loads.map((arc) => arc.utilisation));
    failuresMatch(stateRows(states), "Congestion after");
    coloursAreFixed(worstLoads.map((arc) => arc.utilisation));
    const fixed = colours();
    document.querySelector("#relative").click();
    expect("colours can follow the busiest", String(colours()) !== String(fixed) && all("#scale span").length === 5);
    document.querySelector("#relative").click();
    press("#controls", "Before");
    expect("today's worst", close(congestionOnMap(), comparison.before.congestion));
    press("#controls", "After");

    const { failure } = states.find((state) => state.failure.kind === "link");
    chooseState("Intact network");
    const failed = loads.findIndex((arc) => arc.link === failure.name && arc.load > 0);
    line(failed).dispatchEvent(new MouseEvent("click", { bubbles: true }));
    rowsOf("#demands")[0].click();
    expect("a demand takes the link", chosenArcs().includes(failed));
    chooseState(`Without link ${failure.name}`);
    expect("and goes round it when it fails", chosenArcs().length > 0 && !chosenArcs().includes(failed));
    document.querySelector("#map").dispatchEvent(new MouseEvent("click"));
  },

  failures({ failures }) {
    failuresMatch(failures.map(({ link, congestion }) => [`link ${link}`, congestion]), "Congestion after");
  },

  groups({ states, loads }) {
    expect("every failure is listed", text("#states .faint").endsWith("of 1,000"));
    expect("the page stays small", given.bytes < 400000);
    failuresMatch(stateRows(states).filter((_, index) => index % 50 === 0), "Congestion");
    chooseState("Intact network");
    filter("#demands", "n0 n23");
    rowsOf("#demands")[0].click();
    // Three chords of 7 and two hops of 1, in any order.
    expect("all paths are counted and drawn", [column("#demands", "Path")[0], chosenArcs().length], ["10 paths", 17]);
    expect("and listed", text("#selection").includes("10 shortest paths: n0 → n1 → n2 → n9 → n16 → n23; "));
    expect("among them the first chord", chosenArcs().includes(arcIndex(loads, { link: "L60", from: "n0" })));
    filter("#demands", "");
  },

  solved({ weights, paths, congestion, busiest_links: busiest }) {
    expect("what was proved", text("#side").includes("the weights are valid"));
    expect("both directions are drawn apart", new Set(all("#map .arc").map((arc) => arc.children[1].getAttribute("d"))).size, weights.length);
    expect("the busiest arc is first", Math.abs(numbers("#arcs", "Utilisation after")[0] / 100 / congestion - 1) < 1e-3);
    const after = colours();
    press("#controls", "Before");
    expect("before differs from after", String(colours()) !== String(after));
    press("#controls", "After");
    expect("after comes back", colours(), after);

    press("#demands th", "Volume");
    const rising = numbers("#demands", "Volume");
    expect("volumes rise", rising, rising.toSorted((a, b) => a - b));
    press("#demands th", "Volume");
    expect("volumes fall", numbers("#demands", "Volume")[0] > rising.at(-1));

    const { link, from } = busiest[0];
    const crossing = paths.filter((path) => path.links.some((name, hop) => name === link && path.nodes[hop] === from));
    const arc = weights.findIndex((other) => other.link === link && other.from === from);
    document.querySelector(`[data-arc="${arc}"] path`).dispatchEvent(new MouseEvent("click", { bubbles: true }));
    expect("an arc lists its demands", text("#demands .faint").endsWith(`of ${crossing.length}`));
    press("#demands", "over");

    for (const path of paths.toSorted((a, b) => a.links.length - b.links.length)) {
      filter("#demands", path.demand);
      rowsOf("#demands")[column("#demands", "Demand").indexOf(path.demand)].click();
      const drawn = chosenArcs().map((index) => `${weights[index].link} ${weights[index].from}`);
      expect(`the path of ${path.demand}`, drawn.sort(), path.links.map((name, hop) => `${name} ${path.nodes[hop]}`).sort());
      expect("its nodes are named", text("#selection").includes(path.nodes.join(" → ")));
    }
    filter("#demands", "");
    document.querySelector("#map").dispatchEvent(new MouseEvent("click"));
    expect("the background clears the choice", chosenArcs(), []);
    press("#controls", "Schematic");
    everyPage();
    press("#controls", "Coordinates");
  },

  changes({ change_options: options }) {
    const heights = all(".plot circle").map((point) => point.getBoundingClientRect().y);
    expect("a point for each option", heights.length, options.length);
    expect("less congestion is lower", heights.at(-1) > heights[0]);
    expect("the table has each", options.every(({ changes }) => column(".plotted", "Changes").includes(String(changes))));
  },

  infeasible({ infeasibility }) {
    expect("the verdict", text("h1").includes("infeasible"));
    expect("the cause", text("#side").includes(infeasibility.message));
  },

  names({ violations }) {
    expect("no script ran", window.injected === undefined);
    expect("no name became an element", all("img, b, i").length, 0);
    expect("names are shown as written", all("#map circle").map((node) => node.textContent).sort(), given.names.toSorted());
    expect("violations", column("#violations", "Witness"), violations.map((violation) => violation.message));
    rowsOf("#violations")[0].click();
    expect("a tie shows both paths", chosenArcs().length, 4);
    expect("split loads are marked", !document.querySelector("#split").hidden);
  },

  large({ loads }) {
    expect("arcs", all("#map .arc").length, loads.length);
    expect("every demand is listed", text("#demands .faint").endsWith("of 98,910"));
    expect("the document stays small", all("*").length < 10000);
    press("#demands th", "Hops");
    rowsOf("#demands")[0].click();
    expect("the longest path crosses the grid", chosenArcs().length >= 34);
    const labels = () => all("#map text").filter((node) => node.style.display !== "none").length;
    const before = labels();
    press("#controls", "+");
    expect("zooming in shows more labels", labels() > before);
    press("#controls", "Fit");
    filter("#demands", "n314 n313");
    expect("the filter finds both directions", rowsOf("#demands").length, 2);
    filter("#demands", "");
  },
};

let result = "ok";
try {
  cases[given.case](given.report);
  everyPage();
} catch (error) {
  result = String(error);
}
window.scrollTo(0, 0);
document.body.dataset.result = encodeURIComponent(result);
