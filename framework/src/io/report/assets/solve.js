// The report of one solve.

const BEST_SEEN = "Shown here is the best design seen, which is not proven optimal.";
const VERDICTS = {
  optimal: ["good", "An optimal design was found",
    "It meets every limit, and no small change improves it: " +
      "the model itself passed the optimality test."],
  infeasible: ["bad", "No design was found that meets every limit",
    "Shown here is the design that comes closest."],
  unbounded: ["bad", "The objective improves without end",
    "A bound or a limit is probably missing."],
  stalled: ["warn", "The search stalled before it reached an optimum", BEST_SEEN],
  iteration_limit: ["warn", "The search ran out of iterations", BEST_SEEN],
  evaluation_failed: ["bad", "The model could not be evaluated", "There is no design to rely on."],
  interrupted: ["warn", "The search was interrupted", BEST_SEEN],
};

function solveVerdict() {
  const [tone, headline, meaning] =
    data.stock && data.status === "optimal" ? stockVerdict() : VERDICTS[data.status];
  const { constraints, variables, conflict } = data;
  const state = exists(data.objective) &&
    ` Limits: ${whole(constraints.active)} of ${whole(constraints.total)} active` +
    (constraints.violated > 0 ? `, ${whole(constraints.violated)} violated.` : ".") +
    ` Variables: ${whole(variables.atBound)} of ${whole(variables.total)} at a bound.`;
  const unlisted = conflict.total - conflict.paths.length;
  return verdict(tone, headline,
    html("p", {}, meaning, state),
    data.message !== "" && hint(data.message),
    conflict.total > 0 && html("p", {}, "These limits cannot hold together:"),
    list(conflict.paths.concat(unlisted > 0 ? `and ${whole(unlisted)} more` : [])),
    figures([
      [`Objective (${data.maximizes ? "maximized" : "minimized"})`,
        `${figure(data.objective, 7)} ${data.objectiveUnit}`.trim()],
      ["Largest violation", figure(data.violation, 2)],
      ...(data.stock ? stockFigures() : [["Optimality residual", figure(data.residual, 2)]]),
      ["Iterations", whole(data.iterations)],
      ["Analyses", whole(data.analyses)],
      ["Method", data.method],
      ["Time", `${figure(data.seconds, 3)} s`],
    ]),
  );
}

/** Each series is [label, colour, values by iteration]. A logarithmic axis leaves out the zeros. */
function historyPlot(label, series, isLog) {
  const { history } = data;
  const paint = (pen, frame) => {
    for (const [, colour, values] of series) {
      const points = values.map((value, k) => [frame.x(history[k].number), frame.y(value ?? NaN)]);
      const drawn = points.filter(([, y]) => exists(y));
      strokePath(pen, colour, 1.8, drawn);
      if (history.length <= 60) drawn.forEach(([x, y]) => paintDot(pen, colour, x, y, 3));
    }
  };
  const describe = (frame, x) => {
    const k = nearest(history.keys(), 40, (i) => Math.abs(frame.x(history[i].number) - x));
    return k !== null &&
      [`Iteration ${history[k].number}`, series.map(([name, , v]) => [name, figure(v[k])])];
  };
  const x = numericAxis("Iteration", history.map((step) => step.number), { isWhole: true });
  const y = numericAxis(label, series.flatMap(([, , values]) => values), { isLog });
  return html("div", {},
    plot({ x, y, height: 230, paint, describe }),
    series.length > 1 &&
      toolbar(html("span"), legend(series.map(([name, colour]) => swatch(colour, name)))),
  );
}

function convergenceSection() {
  const column = (name) => data.history.map((step) => step[name]);
  return section("convergence", "Convergence", html("div", { class: "plots" },
    historyPlot("Objective", [["Objective", ACCENT, column("objective")]], false),
    historyPlot("Relative error", [
      ["Optimality residual", ACCENT, column("residual")],
      ["Largest violation", AT_LIMIT, column("violation")],
    ], true),
  ));
}

const track = (kind, style) =>
  html("span", { class: "track" }, html("span", { class: kind, style }));

const cutNote = ({ rows, total }, which) =>
  rows.length < total && ` Listed are ${whole(rows.length)} of ${whole(total)}: ${which}.`;

/** How far a variable lies from its lower bound to its upper, on a log scale over two decades. */
function shareOfRange({ value, lower, upper, bound }) {
  if (bound) return bound === "upper" ? 1 : 0;
  if (!exists(lower) || !exists(upper)) return NaN;
  const warp = lower > 0 && upper >= 100 * lower ? Math.log : (x) => x;
  return (warp(value) - warp(lower)) / (warp(upper) - warp(lower));
}

function showPlace(variable) {
  const share = shareOfRange(variable);
  if (!exists(share)) return html("span", { class: "hint" }, "not at a bound");
  const colour = variable.bound ? AT_LIMIT : ACCENT;
  const remarks = { lower: "at lower bound", upper: "at upper bound", both: "fixed" };
  const pin = track("pin", `left: ${100 * share}%; background: ${colour}`);
  return [pin, remarks[variable.bound] ?? ""];
}

function variablesSection() {
  return section("variables", "Variables",
    hint("Each between its bounds, on a logarithmic scale if they are two decades or more apart.",
      cutNote(data.variables, "evenly spread over every kind")),
    table(data.variables.rows, [
      { label: "Variable", isText: true, value: (v) => v.path },
      { label: "Value", value: (v) => v.value },
      ...(data.variables.rows.some((v) => v.unit)
        ? [{ label: "Unit", isText: true, value: (v) => v.unit }] : []),
      { label: "Lower", value: (v) => v.lower },
      { label: "Upper", value: (v) => v.upper },
      { label: "Within the bounds", isWide: true, value: shareOfRange, show: showPlace },
    ]),
  );
}

function showUsage({ utilisation, state }) {
  const width = 100 * clamp(utilisation ?? 0, 0, 1);
  const colour = state === "violated" ? FAILED : usageColour(utilisation);
  return [track("fill", `width: ${width}%; background: ${colour}`), percent(utilisation)];
}

const STATE_STYLES = { violated: "status bad", active: "status warn", slack: "hint" };

function constraintsSection() {
  const isOptimal = data.status === "optimal" && !data.stock;
  const gain = (c) => (c.state === "active" ? c.gain : NaN);
  const showGain = (c) => {
    const share = Math.abs(gain(c) / data.objective);
    const relative = html("span", { class: "hint" }, ` (${figure(100 * share, 2)} %)`);
    return [figure(gain(c), 3), exists(share) && relative];
  };
  const showState = ({ state }) => html("span", { class: STATE_STYLES[state] }, state);
  return section("constraints", "Limits",
    hint(isOptimal
      ? "The active limits come first, by how much the objective would improve if that one " +
        "were 1 % looser. The gains are first-order estimates from the multipliers."
      : "The most utilised limits come first." +
        (data.stock ? "" : " Away from an optimum, no gain can be stated."),
      cutNote(data.constraints, "those that matter most")),
    table(data.constraints.rows, [
      { label: "Limit", isText: true, value: (c) => c.path },
      { label: "State", isText: true, value: (c) => c.state, show: showState },
      { label: "Utilisation", isWide: true, value: (c) => c.utilisation, show: showUsage },
      ...(isOptimal ? [
        { label: "Multiplier", value: (c) => c.multiplier, show: (c) => figure(c.multiplier, 4) },
        { label: "Gain from 1 % looser", value: gain, show: showGain },
      ] : []),
    ]),
  );
}

function costsSection() {
  const showGain = ({ gain }) => [figure(gain, 3),
    html("span", { class: "hint" }, ` (${figure(Math.abs((100 * gain) / data.objective), 2)} %)`)];
  return section("costs", "What the limits cost",
    hint("Each limit with all its repeats, by how much the objective would improve if they were " +
      "all 1 % looser.", data.stock ? " The gains are those of the continuous optimum." : ""),
    table(data.costs, [
      { label: "Limit", isText: true, value: (c) => c.path },
      { label: "Repeats", value: (c) => c.count, show: (c) => whole(c.count) },
      { label: "Most utilised", isText: true, value: (c) => c.worst },
      { label: "Utilisation", value: (c) => c.utilisation, show: (c) => percent(c.utilisation) },
      { label: "Gain from 1 % looser", value: (c) => c.gain, show: showGain },
    ]),
  );
}

function sensitivitiesSection() {
  return section("sensitivities", "Sensitivity of the optimum", table(data.sensitivities, [
    { label: "Parameter", isText: true, value: ([path]) => path },
    { label: "d(objective)/d(parameter)", value: ([, slope]) => slope },
  ]));
}

function optimaSection() {
  return section("optima", "Distinct optima", table(data.optima, [
    { label: "Objective", value: (optimum) => optimum.objective },
    { label: "Solves that reach it", value: (optimum) => optimum.count },
  ]));
}

showPage(
  solveVerdict(),
  data.drawings.filter((drawing) => drawing.bars.length + drawing.faces.length > 0)
    .map(drawingSection),
  calculationSections(),
  data.stock !== null && choicesSection(),
  data.costs.length > 0 && costsSection(),
  data.constraints.total > 0 && constraintsSection(),
  data.variables.total > (data.stock?.total ?? 0) && variablesSection(),
  data.sensitivities.length > 0 && sensitivitiesSection(),
  data.optima.length > 0 && optimaSection(),
  graphSection(data.subsystems),
  data.history.length > 0 && convergenceSection(),
);
if (location.hash) showAddressedSheets();
