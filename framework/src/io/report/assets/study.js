// The report of a study.

const MOST_CURVES = 12;
const MOST_PLOTS = 12;
const varied = cases.inputs.filter((input) => input.levels.length > 1);

function analysesVerdict() {
  const { infeasible = 0, evaluation_failed: failed = 0 } = data.statuses;
  const tone = data.feasible === data.cases ? "good" : data.feasible === 0 ? "bad" : "warn";
  return verdict(tone,
    `The design meets every limit in ${whole(data.feasible)} of ${plural(data.cases, "case")}`,
    html("p", {},
      infeasible > 0 && `It breaks a limit in ${whole(infeasible)}. `,
      failed > 0 && `The model has no value in ${whole(failed)}. `,
      data.finished < data.cases &&
        `The study was stopped with ${whole(data.cases - data.finished)} still to analyse.`),
  );
}

function studyVerdict() {
  const { optimal = 0, ...others } = data.statuses;
  const isComplete = data.finished === data.cases;
  const tone = optimal === 0 ? "bad" : isComplete ? "good" : "warn";
  const rest = Object.entries(others).map(([status, n]) => `${whole(n)} ${inWords(status)}`);
  const { best } = data;
  return verdict(tone, `${whole(optimal)} of ${plural(data.cases, "case")} reached an optimum`,
    html("p", {},
      rest.length > 0 && `The others: ${rest.join(", ")}. `,
      !isComplete &&
        `The study was stopped with ${whole(data.cases - data.finished)} still to solve. `,
      best &&
        `The ${data.maximizes ? "highest" : "lowest"} objective is that of case ${best.number}:`),
    best && figures([["Objective", figure(best.objective, 7)],
      ...best.values.slice(0, 15).map(([name, value]) => [name, figure(value, 5)])]),
  );
}

/** The optimal cases that differ in this input alone, as curves, if there are only a few such. */
function curvesAlong(input) {
  const others = varied.filter((other) => other !== input);
  if (others.some((other) => other.levels.length > MOST_CURVES)) return [];
  const groups = groupRows(optimalRows, (row) => others.map((other) => other.value(row)).join());
  if (groups.length > MOST_CURVES || (data.hasStarts && input === cases.inputs.at(-1))) return [];
  return groups.map((rows, k) => ({
    rows: rows.sort((a, b) => input.value(a) - input.value(b)),
    colour: groups.length === 1 ? ACCENT : valueRamp(1 - (0.85 * k) / (groups.length - 1)),
    label: others.map((other) => `${other.label} = ${figure(other.value(rows[0]), 4)}`).join(", "),
  }));
}

/** One row for each pixel that `place(row)` reaches: the others would only be painted over. */
function distinctPoints(rows, place) {
  const points = new Map();
  for (const row of rows) {
    const [x, y] = place(row);
    points.set(Math.round(x) * 4096 + Math.round(y), [x, y]);
  }
  return points.values();
}

function objectivePlot(input, y) {
  const curves = curvesAlong(input);
  const radius = clamp(60 / Math.sqrt(cases.rows.length), 1, 3.5);
  // A failed case has no objective to trust, so it is marked in a lane above the plot.
  const place = (frame) => (row) => [
    frame.x(input.value(row)),
    isOptimal(row) ? frame.y(cases.objective(row)) : frame.top - 14,
  ];

  function paint(pen, frame) {
    const dots = (rows, colour) => {
      for (const [x, y] of distinctPoints(rows, place(frame))) paintDot(pen, colour, x, y, radius);
    };
    if (curves.length === 0) dots(optimalRows, `${ACCENT}99`);
    for (const { rows, colour } of curves) {
      strokePath(pen, colour, 1.6, distinctPoints(rows, place(frame)));
      dots(rows, colour);
    }
    for (const point of distinctPoints(failedRows, place(frame))) paintCross(pen, ...point, 4);
    pen.fillStyle = FAILED;
    pen.textAlign = "right";
    const lane = data.analyses ? "fails" : "no optimum";
    if (failedRows.length > 0) pen.fillText(lane, frame.left - 6, frame.top - 14);
  }

  function describe(frame, px, py) {
    const row = nearest(cases.rows, 16, (candidate) => {
      const point = place(frame)(candidate);
      return Math.hypot(point[0] - px, point[1] - py);
    });
    return row !== null && describeCase(row);
  }

  const isWhole = input.levels.every(Number.isInteger);
  const x = numericAxis(input.label, input.levels, { isLog: input.isLog, isWhole });
  return html("div", {},
    plot({ x, y, height: 290, headroom: failedRows.length > 0 ? 16 : 0, paint, describe }),
    curves.length > 1 &&
      toolbar(legend(curves.map(({ colour, label }) => legend(swatch(colour, label))))),
  );
}

function objectiveSection() {
  const [low, high] = extent(optimalRows.map(cases.objective));
  const y = numericAxis("Objective", [low, high], { isLog: low > 0 && high > 30 * low });
  return section("objective", "The objective against each parameter",
    varied.length > MOST_PLOTS && hint(`Shown are the first ${MOST_PLOTS} of ${varied.length}.`),
    html("div", { class: "plots" },
      varied.slice(0, MOST_PLOTS).map((input) => objectivePlot(input, y))),
  );
}

/** Where the start alone varies: the optima that differ in their first five digits. */
function optimaSection() {
  const optima = [];
  const byMerit = (a, b) => (data.maximizes ? -1 : 1) * (cases.objective(a) - cases.objective(b));
  for (const row of [...optimalRows].sort(byMerit)) {
    const [objective, last] = [cases.objective(row), optima.at(-1)];
    const gap = Math.abs(objective - last?.objective);
    if (gap <= 1e-5 * Math.abs(objective) + 1e-12) ++last.count;
    else optima.push({ objective, count: 1, number: cases.number(row) });
  }
  return section("optima", "Distinct optima", table(optima, [
    { label: "Objective", value: (optimum) => optimum.objective },
    { label: "Starts that reach it", value: (optimum) => optimum.count },
    { label: "For example, case", value: (optimum) => optimum.number },
  ]));
}

function casesSection() {
  const status = (row) => inWords(cases.status(row));
  const showStatus = (row) =>
    html("span", { class: `status ${isOptimal(row) ? "good" : "bad"}` }, status(row));
  return section("cases", "Cases",
    hint("Click a heading to sort. ",
      cases.rows.length < data.finished &&
        `This page holds a random ${whole(cases.rows.length)} of the cases. `,
      "The file results.csv has every case and column, with all digits."),
    table(cases.rows, [
      { label: "Case", value: cases.number, show: (row) => String(cases.number(row)) },
      ...cases.inputs,
      { label: "Status", isText: true, value: status, show: showStatus },
      { label: "Objective", value: cases.objective },
      { label: "Analyses", value: cases.analyses },
      ...cases.results,
      ...(failedRows.length > 0 ? [{ label: "Message", isText: true, value: cases.message }] : []),
    ]),
  );
}

const parameters = varied.filter((input) => !data.hasStarts || input !== cases.inputs.at(-1));
const showsObjective = !data.analyses ||
  (data.risks.length === 0 && optimalRows.some((row) => exists(cases.objective(row))));
showPage(
  data.analyses ? analysesVerdict() : studyVerdict(),
  data.risks.length > 0 && riskSection(),
  scattered.length > 0 && [influenceSection(), scatterSection()],
  data.hasStarts && parameters.length === 0 && optimalRows.length > 0 && optimaSection(),
  showsObjective && varied.length > 0 && objectiveSection(),
  showsObjective && parameters.length > 1 && heatMapSection(parameters),
  casesSection(),
);
