// The objective over two inputs.

const FAILED_CELL = "#f6e3ea";

/** An axis of cells: one for each value of the input if there are few, or else equal bins. */
function cellAxis(input, mostCells) {
  const { label, levels } = input;
  if (levels.length <= mostCells.listed) {
    const cells = new Map(levels.map((level, k) => [level, k]));
    const stride = Math.ceil(levels.length / 10);
    return {
      label,
      count: levels.length,
      cell: (row) => cells.get(input.value(row)),
      name: (cell) => figure(levels[cell]),
      share: (level) => (cells.get(level) + 0.5) / levels.length,
      ticks: levels.filter((_, k) => k % stride === 0).map((level) => [level, figure(level, 4)]),
    };
  }
  const axis = numericAxis(label, levels, { isLog: input.isLog, padding: 0 });
  const count = mostCells.binned;
  return {
    ...axis,
    count,
    cell: (row) => clamp(Math.floor(axis.share(input.value(row)) * count), 0, count - 1),
    name: (cell) => [cell, cell + 1].map((edge) => figure(axis.at(edge / count), 4)).join(" to "),
  };
}

/** For each cell that holds cases: its place, its counts and the best optimal objective. */
function gatherCells(x, y) {
  return groupRows(cases.rows, (row) => x.cell(row) * y.count + y.cell(row)).map((rows) => {
    const objectives = rows.filter(isOptimal).map(cases.objective);
    return {
      column: x.cell(rows[0]),
      line: y.cell(rows[0]),
      count: rows.length,
      failed: rows.length - objectives.length,
      best: extent(objectives)[data.maximizes ? 1 : 0],
    };
  });
}

function paintCell(pen, cell, shade, { left, top, width, height }) {
  const gap = Math.min(width, height) > 20 ? 2 : -0.5;
  pen.fillStyle = exists(cell.best) ? valueRamp(shade) : FAILED_CELL;
  pen.fillRect(left + gap / 2, top + gap / 2, width - gap, height - gap);
  const size = Math.min(6, width / 4, height / 4);
  if (!exists(cell.best)) {
    paintCross(pen, left + width / 2, top + height / 2, size);
    return;
  }
  if (cell.failed > 0) {
    const corner = [left + width - 2 * size, top + 2 * size];
    paintDot(pen, FAILED_CELL, ...corner, 1.6 * size);
    paintCross(pen, ...corner, 0.7 * size);
  }
  if (width > 70 && height > 20) {
    pen.fillStyle = shade < 0.4 ? INK : "white";
    pen.fillText(figure(cell.best, 4), left + width / 2, top + height / 2);
  }
}

function heatMap(across, up) {
  const binned = clamp(Math.round(Math.sqrt(cases.rows.length / 4)), 4, 50);
  const listed = clamp(cases.rows.length / 2, 8, 100);
  const [x, y] = [across, up].map((input) => cellAxis(input, { listed, binned }));
  const cells = gatherCells(x, y);
  const [low, high] = extent(cells.map((cell) => cell.best));
  const scale = numericAxis("", [low, high], { isLog: low > 0 && high > 30 * low, padding: 0 });
  const shadeAt = (share) => (data.maximizes ? 1 - share : share);
  const boxOf = (frame, cell) => {
    const width = (frame.right - frame.left) / x.count;
    const height = (frame.bottom - frame.top) / y.count;
    const left = frame.left + cell.column * width;
    return { left, top: frame.bottom - (cell.line + 1) * height, width, height };
  };

  const paint = (pen, frame) =>
    cells.forEach((cell) =>
      paintCell(pen, cell, shadeAt(scale.share(cell.best)), boxOf(frame, cell)));
  const describe = (frame, px, py) => {
    const cell = cells.find((candidate) => {
      const { left, top, width, height } = boxOf(frame, candidate);
      return px >= left && px < left + width && py >= top && py < top + height;
    });
    return cell && [plural(cell.count, "case"), [
      [x.label, x.name(cell.column)],
      [y.label, y.name(cell.line)],
      ["Best objective", figure(cell.best)],
      ["Not optimal", whole(cell.failed)],
    ]];
  };
  return {
    canvas: plot({ x, y, height: clamp(60 + 50 * y.count, 220, 440), paint, describe }),
    key: ["Objective ", figure(low, 4),
      rampBar((share) => valueRamp(shadeAt(share))), figure(high, 4)],
  };
}

function heatMapSection(inputs) {
  const [holder, key] = [html("div"), legend()];
  const choices = [0, 1].map((first) => {
    const select = html("select", { onchange: () => draw().repaint() },
      inputs.map((input) => html("option", {}, input.label)));
    select.selectedIndex = first;
    return select;
  });

  function draw() {
    const map = heatMap(...choices.map((select) => inputs[select.selectedIndex]));
    holder.replaceChildren(map.canvas);
    key.replaceChildren(...map.key);
    return map.canvas;
  }

  draw();
  return section("heat-map", "Two parameters together",
    hint("Each cell has the best objective among its optimal cases. ",
      "A cross marks cases that are not optimal."),
    holder,
    toolbar(key, html("label", {}, "Across ", choices[0]), html("label", {}, "Up ", choices[1])),
  );
}
