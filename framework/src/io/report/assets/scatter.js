// The statistics of a study whose cases are samples of one population.

const MOST_HISTOGRAMS = 12;
const scattered = data.scatter.filter((one) => one.deviation > 0);

function riskSection() {
  const chance = (key) => ({ value: (risk) => risk[key], show: (risk) => figure(risk[key], 3) });
  return section("risks", "Probability of failure",
    hint("Each lies in its interval with 95 % confidence. ",
      "A case in which the model has no value counts against every limit."),
    table(data.risks, [
      { label: "Limit", isText: true, value: (risk) => risk.limit || "Any limit" },
      { label: "Cases that fail", value: (risk) => risk.failures },
      { label: "Probability", ...chance("probability") },
      { label: "At least", ...chance("lower") },
      { label: "At most", ...chance("upper") },
    ]),
  );
}

/** Where a limit's utilisation passes 1, its bars take the colour of failure. */
function histogram({ name, isLimit }) {
  const value = cases.results.find((column) => column.label === name)?.value ?? cases.objective;
  const values = (data.analyses ? cases.rows : optimalRows).map(value).filter(exists);
  const [low, high] = extent(values);
  const width = (high - low) / clamp(Math.ceil(Math.sqrt(values.length)), 4, 40) || 1;
  const origin = isLimit ? 1 - width * Math.ceil((1 - low) / width) : low;
  const counts = range(Math.floor((high - origin) / width) + 1).map(() => 0);
  for (const one of values) ++counts[clamp(Math.floor((one - origin) / width), 0, counts.length - 1)];
  const edge = (k) => origin + k * width;

  const x = numericAxis(name, [edge(0), edge(counts.length)]);
  const y = numericAxis("Cases", [0, 1.05 * extent(counts)[1]], { isWhole: true, padding: 0 });
  const paint = (pen, frame) => counts.forEach((count, k) => {
    const [left, top] = [frame.x(edge(k)), frame.y(count)];
    pen.fillStyle = isLimit && edge(k + 0.5) > 1 ? FAILED : ACCENT;
    pen.fillRect(left, top, Math.max(frame.x(edge(k + 1)) - left - 1, 1), frame.bottom - top);
  });
  const describe = (frame, px) => {
    const k = nearest(counts.keys(), 30, (i) => Math.abs(frame.x(edge(i + 0.5)) - px));
    return k !== null &&
      [`${figure(edge(k), 4)} to ${figure(edge(k + 1), 4)}`, [["Cases", whole(counts[k])]]];
  };
  return html("div", {}, plot({ x, y, height: 220, paint, describe }));
}

function scatterSection() {
  const percentile = ([level], k) => ({ label: `${level} %`, value: (one) => one.percentiles[k][1] });
  const limitsFirst = [...scattered].sort((a, b) => b.isLimit - a.isLimit);
  return section("scatter", "Scatter",
    table(scattered, [
      { label: "Value", isText: true, value: (one) => one.name },
      { label: "Mean", value: (one) => one.mean },
      { label: "Standard deviation", value: (one) => one.deviation },
      ...scattered[0].percentiles.map(percentile),
    ]),
    scattered.length > MOST_HISTOGRAMS &&
      hint(`Shown are the first ${MOST_HISTOGRAMS} of ${scattered.length}.`),
    html("div", { class: "plots" }, limitsFirst.slice(0, MOST_HISTOGRAMS).map(histogram)),
  );
}

function influenceSection() {
  const column = ({ label }, k) =>
    ({ label, value: (one) => one.shares[k], show: (one) => percent(one.shares[k]) });
  return section("influence", "Which parameters matter",
    hint("The share of each value's variance that a parameter explains by itself. ",
      "What is missing from 100 % comes from parameters that act together."),
    table(scattered, [
      { label: "Value", isText: true, value: (one) => one.name },
      ...cases.inputs.map(column),
    ]),
  );
}
