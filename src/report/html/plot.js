// A staircase over whole numbers, with named levels to compare it with.

const PLOT = { width: 560, height: 250, left: 62, right: 14, top: 16, bottom: 40 };

/** Up to about `count` round values from `low` to `high`, at least `least` apart. */
function ticks(low, high, count, least = 0) {
  const rough = Math.max(least, (high - low) / count);
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((step) => step >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function drawPlot({ axes, points, end, levels }) {
  const { width, height, left, right, top, bottom } = PLOT;
  const values = [...points, ...levels].map(([, value]) => value);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = 0.12 * (most - least || most || 1);
  const [low, high, last] = [Math.max(0, least - margin), most + margin, Math.max(1, end)];
  const x = (count) => left + 10 + ((width - left - right - 10) * count) / last;
  const y = (value) => top + ((height - top - bottom) * (high - value)) / (high - low);
  const text = (x, y, anchor, words, more = {}) => shape("text", { x, y, "text-anchor": anchor, ...more }, words);
  const across = (value, kind) => shape("path", { class: kind, d: `M${left} ${y(value)}H${width - right}` });
  const stairs = points.map(([count, value], index) => (index ? `H${x(count)}V${y(value)}` : `M${x(count)} ${y(value)}`));
  return shape("svg", { class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${axes[1]} by ${axes[0].toLowerCase()}. The table has the same figures.` },
    ...ticks(low, high, 6).flatMap((value) => [across(value, "grid"), text(left - 6, y(value) + 4, "end", plainNumber(value))]),
    ...ticks(0, last, 12, 1).map((count) => text(x(count), height - bottom + 16, "middle", plainNumber(count))),
    text(x(last / 2), height - 4, "middle", axes[0]),
    text(-y((low + high) / 2), 12, "middle", axes[1], { transform: "rotate(-90)" }),
    // The first level is named below its line and the others above, since they may coincide.
    ...levels.flatMap(([name, value], index) => [across(value, "level"), text(width - right, y(value) + (index ? -5 : 14), "end", name)]),
    shape("path", { class: "stairs", d: `${stairs.join("")}H${x(end)}` }),
    ...points.map(([count, value]) =>
      shape("circle", { cx: x(count), cy: y(value), r: 4 }, shape("title", {}, `${axes[0]} ${count}: ${plainNumber(value)}`))));
}
