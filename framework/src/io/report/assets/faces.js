// The shells of a structure, painted from back to front.

const MODE_COLOURS =
  ["#3462b0", "#e8772e", "#3f9e6b", "#b0124d", "#8a62c0", "#e6c44a", "#42b4c4", "#8c6244"];

function readFaces({ faces, panels, words }) {
  return faces.map(([panel, nodes, stress, utilisation, limit, loadCase]) => ({
    panel: panels[panel], nodes, stress, utilisation, limit: words[limit], loadCase: words[loadCase],
  }));
}

function byValue(name, faces, valueOf) {
  const [low, high] = extent(faces.map(valueOf).filter(exists));
  return {
    name,
    colourOf: (face) =>
      exists(valueOf(face)) ? valueRamp((valueOf(face) - low) / (high - low || 1)) : UNKNOWN,
    legend: () => legend(figure(low, 3), rampBar(valueRamp), figure(high, 3)),
  };
}

/** A panel's governing mode is that of its most utilised face. */
function byMode(faces) {
  const worst = new Map();
  for (const face of faces) {
    if (!(worst.get(face.panel)?.utilisation >= face.utilisation)) worst.set(face.panel, face);
  }
  const modes = [...new Set([...worst.values()].map((face) => face.limit))].filter(Boolean).sort();
  const colour = (mode) => MODE_COLOURS[modes.indexOf(mode) % MODE_COLOURS.length] ?? UNKNOWN;
  return {
    name: "Governing mode",
    colourOf: (face) => colour(worst.get(face.panel).limit),
    legend: () => legend(modes.map((mode) => swatch(colour(mode), mode))),
  };
}

/** The ways to colour the faces, each as `{ name, colourOf(face), legend() }`. */
function faceColourings({ panels }, faces) {
  const isLimited = faces.some((face) => face.limit);
  const sizes = [...new Set(panels.flatMap((panel) => Object.keys(panel.sizes)))];
  return [
    (isLimited || !faces.some((face) => face.stress)) && {
      name: "Utilisation",
      colourOf: (face) => (face.limit ? usageColour(face.utilisation) : UNKNOWN),
      legend: usageLegend,
    },
    isLimited && byMode(faces),
    faces.some((face) => face.stress) && byValue("Stress", faces, (face) => face.stress),
    ...sizes.map((size) => byValue(`Size ${size}`, faces, (face) => face.panel.sizes[size])),
  ].filter(Boolean);
}

/** Leaves `faces` in the order of painting. */
function paintFaces(pen, faces, points, colourOf) {
  for (const face of faces) {
    face.depth = face.nodes.reduce((sum, n) => sum + points[n][2], 0) / face.nodes.length;
  }
  pen.lineWidth = 0.6;
  for (const face of faces.sort((a, b) => b.depth - a.depth)) {
    pen.fillStyle = colourOf(face);
    // Without an edge of its own colour, the face behind shows through the seam.
    pen.strokeStyle = faces.length > 3000 ? pen.fillStyle : `${INK}50`;
    pen.beginPath();
    for (const n of face.nodes) pen.lineTo(points[n][0], points[n][1]);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
}

function covers(corners, x, y) {
  const sides = corners.map(([x1, y1], k) => {
    const [x2, y2] = corners[(k + 1) % corners.length];
    return (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1);
  });
  return sides.every((side) => side > 0) || sides.every((side) => side < 0);
}

function describeFace({ panel, stress, utilisation, limit, loadCase }) {
  return [`Panel ${panel.name}`, [
    ...Object.entries(panel.sizes).map(([name, size]) => [name, figure(size, 5)]),
    ["Stress", stress ? figure(stress, 3) : "–"],
    ["Utilisation", limit ? percent(utilisation) : "–"],
    ["Margin of safety", limit && utilisation > 0 ? figure(1 / utilisation - 1, 3) : "–"],
    ["Governing limit", limit || "–"],
    ["Load case", loadCase || "–"],
  ]];
}
