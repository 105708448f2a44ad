// A structure in parallel projection, with z upwards. A plane one is seen face on.

const UPRIGHT = Math.PI / 2;
const VIEWS = { "3-D": [-0.6, 0.45], Front: [0, 0], Side: [-UPRIGHT, 0], Top: [0, UPRIGHT] };

/** Each node as [right, down, depth], for a view of [turn about z, tilt]. */
function projectNodes(nodes, centre, [turn, tilt]) {
  const [ct, st, cu, su] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
  return nodes.map((node) => {
    const [x, y, z] = centre.map((middle, k) => node[k] - middle);
    const away = x * st + y * ct;
    return [x * ct - y * st, -(z * cu + away * su), away * cu - z * su];
  });
}

function distanceToSegment(x, y, [x1, y1], [x2, y2]) {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const along = clamp(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(x - x1 - along * dx, y - y1 - along * dy);
}

function readBars({ bars, nodes, words }) {
  const largest = extent(bars.map((bar) => bar[3]))[1];
  return bars.map(([name, from, to, area, stress, utilisation, limit, loadCase]) => ({
    name, from, to, area, stress, utilisation,
    limit: words[limit],
    loadCase: words[loadCase],
    length: Math.hypot(...range(3).map((k) => nodes[to][k] - nodes[from][k])),
    girth: Math.sqrt(area / largest),
    colour: usageColour(utilisation),
  }));
}

function describeBar(bar) {
  const sense = bar.stress < 0 ? " (compression)" : bar.stress > 0 ? " (tension)" : "";
  return [`Member ${bar.name}`, [
    ["Area", figure(bar.area, 5)],
    ["Length", figure(bar.length, 5)],
    ["Stress", figure(bar.stress, 5) + sense],
    ["Utilisation", percent(bar.utilisation)],
    ["Governing limit", bar.limit || "–"],
    ["Load case", bar.loadCase || "–"],
  ]];
}

function paintTruss(pen, nodes, bars, points, fullWidth) {
  pen.fillStyle = MUTED;
  const size = clamp(fullWidth, 5, 13);
  for (const [x, y] of points.filter((_, k) => nodes[k][3])) {
    pen.fill(new Path2D(`M${x},${y} l${size},${1.6 * size} h${-2 * size} z`));
  }
  const depth = (bar) => points[bar.from][2] + points[bar.to][2];
  // Round ends are slow to draw, and on thin lines they cannot be seen.
  const isBold = fullWidth > 4;
  pen.lineCap = isBold ? "round" : "butt";
  for (const bar of bars.sort((a, b) => depth(b) - depth(a) || b.girth - a.girth)) {
    const ends = [points[bar.from], points[bar.to]];
    const width = Math.max(fullWidth * bar.girth, Math.min(1.2, fullWidth / 4));
    // A pale edge shows which of two crossing members is in front.
    if (isBold) strokePath(pen, "#ffffffb0", width + 1.5, ends);
    strokePath(pen, bar.colour, width, ends);
  }
}

/** For each bar, the overlay's points in space, where the largest offset has the given size. */
function overlayCurves({ offsets }, { nodes, bars }, size) {
  const count = offsets.length / 3 / bars.length;
  return bars.map(([, from, to], b) => range(count).map((k) => range(3).map((axis) => {
    const onBar = nodes[from][axis] + (k / (count - 1)) * (nodes[to][axis] - nodes[from][axis]);
    return onBar + (size * offsets[3 * (b * count + k) + axis]) / 1000;
  })));
}

function paintOverlay(pen, overlay, curves, ends) {
  pen.fillStyle = `${ACCENT}30`;
  pen.lineJoin = "round";
  for (const bar of ends) strokePath(pen, overlay.isDiagram ? INK : UNKNOWN, 1, bar);
  curves.forEach((curve, b) => {
    const outline = overlay.isDiagram ? [ends[b][0], ...curve, ends[b][1]] : curve;
    strokePath(pen, ACCENT, curves.length > 500 ? 1 : 2, outline);
    if (overlay.isDiagram) pen.fill();
  });
}

function reactionsTable(reactions) {
  const parts = ["Fx", "Fy", "Fz", "Mx", "My", "Mz"]
    .map((label, k) => ({ label, value: (row) => row[2 + k] }))
    .filter(({ value }) => reactions.rows.some(value));
  return [
    html("h3", {}, "Reactions"),
    hint("What each support applies to its node. ", cutNote(reactions, "the first")),
    table(reactions.rows, [
      { label: "Node", isText: true, value: ([node]) => node },
      { label: "Load case", isText: true, value: ([, loadCase]) => loadCase },
      ...parts,
    ]),
  ];
}

/** Calls `move(dx, dy, event)` while the pointer drags across the canvas. */
function onDrag(canvas, move) {
  let last = null;
  canvas.addEventListener("pointerdown", (event) => (last = event));
  addEventListener("pointerup", () => (last = null));
  addEventListener("pointermove", (event) => {
    if (!last) return;
    move(event.clientX - last.clientX, event.clientY - last.clientY, event);
    last = event;
  });
}

function drawingSection(drawing) {
  const { nodes } = drawing;
  const bars = readBars(drawing);
  const faces = readFaces(drawing);
  const colourings = faceColourings(drawing, faces);
  let colouring = colourings[0];
  const box = range(3).map((k) => extent(nodes.map((node) => node[k])));
  const centre = box.map(([low, high]) => (low + high) / 2);
  const flatAxis = box.findLastIndex(([low, high]) => low === high);
  const home = VIEWS[["Side", "Front", "Top"][flatAxis] ?? "3-D"];
  const typicalLength = bars.map((bar) => bar.length).sort((a, b) => a - b)[bars.length >> 1] ?? 0;
  // `fitted` is the view that sets the scale, which then stays as it is while the truss turns.
  let camera = { view: home, fitted: home, zoom: 1, shift: [0, 0] };
  let points = [];
  let overlay = null;
  const diagonal = Math.hypot(...box.map(([low, high]) => high - low));
  const reachIn = (view) => {
    const projected = projectNodes(nodes, centre, view);
    return [0, 1].map((k) => extent(projected.map((point) => Math.abs(point[k])))[1] + 1e-300);
  };
  const [wide, tall] = reachIn(home);
  const height = flatAxis < 0 ? 500 : Math.round(clamp(60 + (1000 * tall) / wide, 240, 500));

  const canvas = surface(`Drawing of ${drawing.name}`, height, (pen, width) => {
    const reach = reachIn(camera.fitted);
    const size = overlay?.isDiagram ? Math.min(0.3 * typicalLength, diagonal / 12) : diagonal / 15;
    const room = (pixels, k) => (pixels / 2 - 30) / (reach[k] + (overlay ? size : 0));
    const scale = camera.zoom * Math.min(room(width, 0), room(height, 1));
    const onScreen = (places) => projectNodes(places, centre, camera.view).map(([x, y, depth]) => [
      width / 2 + camera.zoom * camera.shift[0] + scale * x,
      height / 2 + camera.zoom * camera.shift[1] + scale * y,
      depth,
    ]);
    const moved = (node, n) =>
      range(3).map((k) => node[k] + (size * overlay.moves[3 * n + k]) / 1000);
    points = onScreen(overlay?.moves ? nodes.map(moved) : nodes);
    const fullWidth = clamp(0.07 * typicalLength * scale + 1, 2, 20);
    paintFaces(pen, faces, points, colouring.colourOf);
    paintTruss(pen, nodes, overlay?.offsets ? [] : bars, points, fullWidth);
    if (overlay?.offsets) {
      const ends = drawing.bars.map(([, from, to]) => [points[from], points[to]]);
      paintOverlay(pen, overlay, overlayCurves(overlay, drawing, size).map(onScreen), ends);
    }
  });
  canvas.classList.add("drawing");

  function moveCamera(change) {
    camera = { ...camera, ...change };
    canvas.repaint();
  }
  onDrag(canvas, (dx, dy, event) => {
    const { view, shift, zoom } = camera;
    const moved = { shift: [shift[0] + dx / zoom, shift[1] + dy / zoom] };
    const turned = { view: [view[0] + dx / 150, clamp(view[1] + dy / 150, -UPRIGHT, UPRIGHT)] };
    moveCamera(flatAxis >= 0 || event.shiftKey ? moved : turned);
  });
  const barAt = (x, y) =>
    nearest(bars, 10, (b) => distanceToSegment(x, y, points[b.from], points[b.to]));
  showOnHover(canvas, (x, y) => {
    const bar = barAt(x, y);
    return bar && describeBar(bar);
  });
  let cameraAtPress = camera;
  canvas.addEventListener("pointerdown", () => (cameraAtPress = camera));
  canvas.addEventListener("click", ({ offsetX, offsetY }) => {
    if (camera === cameraAtPress) openSheet(drawing.name, barAt(offsetX, offsetY)?.name);
  });

  const caption = html("span", {}, colouring.legend());
  const choice = html("select", { "aria-label": "What is drawn", onchange: showChoice },
    [...colourings, ...drawing.overlays].map(({ name }) => html("option", {}, name)));
  function showChoice() {
    overlay = drawing.overlays[choice.selectedIndex - colourings.length];
    colouring = colourings[choice.selectedIndex] ?? colourings[0];
    caption.replaceChildren(overlay ? legend(overlay.caption) : colouring.legend());
    canvas.repaint();
  }

  const views = Object.entries(flatAxis >= 0 ? { Fit: home } : VIEWS);
  const dragging = flatAxis >= 0 ? "Drag to move it." : "Drag to turn it, with Shift to move it.";
  return section(`drawing-${drawing.name}`, `Structure: ${drawing.name}`,
    hint(
      bars.length > 0 &&
        `${plural(bars.length, "member")}, with widths as the square root of their areas. `,
      faces.length > 0 && `${plural(drawing.panels.length, "panel")}. `,
      `Point at one for its figures. ${dragging}`),
    canvas,
    toolbar(choice.length > 1 && choice, caption,
      views.map(([name, view]) =>
        button(name, () => moveCamera({ view, fitted: view, zoom: 1, shift: [0, 0] }))),
      button("Zoom in", () => moveCamera({ zoom: camera.zoom * 1.6 })),
      button("Zoom out", () => moveCamera({ zoom: camera.zoom / 1.6 })),
    ),
    drawing.reactions.total > 0 && reactionsTable(drawing.reactions),
  );
}
