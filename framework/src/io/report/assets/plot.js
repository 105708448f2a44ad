// Plots on a canvas, which stays quick at 100,000 points.
//
// An axis has a `label`, `share(value)` from 0 at its start to 1 at its end, and `ticks`: a list
// of [value, text].

const PLOT_MARGIN = { left: 76, right: 22, top: 12, bottom: 42 };

function evenTicks(low, high, leastStep) {
  const rough = (high - low) / 6;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(leastStep, decade * [1, 2, 5, 10].find((m) => m * decade >= rough));
  const first = Math.ceil(low / step);
  return range(Math.floor(high / step) - first + 1).map((k) => (first + k) * step);
}

/** Between two exponents: powers of ten, or over few decades 1, 2 and 5 times those. */
function logTicks(low, high) {
  if (high - low > 3) return evenTicks(low, high, 1).map((exponent) => 10 ** exponent);
  return range(4)
    .flatMap((k) => [1, 2, 5].map((factor) => factor * 10 ** (Math.floor(low) + k)))
    .filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high);
}

/** An axis that spans the values. `isWhole` keeps its ticks on whole numbers. */
function numericAxis(label, values, { isLog = false, isWhole = false, padding = 0.05 } = {}) {
  const warp = isLog ? Math.log10 : (value) => value;
  let [low, high] = extent(values.map(warp));
  if (!exists(low)) [low, high] = [0, 1];
  const isFlat = high - low <= 1e-6 * Math.abs(low);
  const room = isFlat ? Math.abs(low) / 20 || 1 : (high - low) * padding;
  [low, high] = [low - room, high + room];

  const unwarp = isLog ? (tick) => 10 ** tick : (tick) => tick;
  const ticks = isLog ? logTicks(low, high) : evenTicks(low, high, isWhole ? 1 : 0);
  return {
    label,
    share: (value) => (warp(value) - low) / (high - low),
    at: (share) => unwarp(low + share * (high - low)),
    ticks: ticks.map((tick) => [tick, figure(tick, 7)]),
  };
}

function paintAxes(pen, frame, x, y) {
  pen.fillStyle = MUTED;
  pen.textBaseline = "middle";
  pen.textAlign = "right";
  for (const [value, text] of y.ticks) {
    strokePath(pen, "#e9edf2", 1, [[frame.left, frame.y(value)], [frame.right, frame.y(value)]]);
    pen.fillText(text, frame.left - 6, frame.y(value), frame.left - 22);
  }
  pen.textAlign = "center";
  for (const [value, text] of x.ticks) {
    strokePath(pen, "#e9edf2", 1, [[frame.x(value), frame.top], [frame.x(value), frame.bottom]]);
    pen.fillText(text, frame.x(value), frame.bottom + 12);
  }
  strokePath(pen, UNKNOWN, 1, [[frame.left, frame.bottom], [frame.right, frame.bottom]]);
  pen.fillStyle = INK;
  pen.fillText(x.label, (frame.left + frame.right) / 2, frame.bottom + 32);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(y.label, -(frame.top + frame.bottom) / 2, 8);
  pen.restore();
}

/**
 * `paint(pen, frame)` draws the data, and `describe(frame, x, y)` answers the pointer. The frame
 * has its four edges, and `x(value)` and `y(value)`, in pixels. `headroom` is left free above it.
 */
function plot({ x, y, height = 260, headroom = 0, paint, describe }) {
  const frame = {
    left: PLOT_MARGIN.left,
    top: PLOT_MARGIN.top + headroom,
    bottom: height - PLOT_MARGIN.bottom,
    x: (value) => frame.left + x.share(value) * (frame.right - frame.left),
    y: (value) => frame.bottom - y.share(value) * (frame.bottom - frame.top),
  };
  const canvas = surface(`${y.label} against ${x.label}`, height, (pen, width) => {
    frame.right = width - PLOT_MARGIN.right;
    paintAxes(pen, frame, x, y);
    paint(pen, frame);
  });
  return showOnHover(canvas, (px, py) => describe(frame, px, py));
}

function paintDot(pen, colour, x, y, radius) {
  pen.fillStyle = colour;
  if (radius <= 1) {
    pen.fillRect(x - 1, y - 1, 2, 2); // As good as a circle at this size, and far quicker.
    return;
  }
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function paintCross(pen, x, y, size) {
  strokePath(pen, FAILED, size / 2.5, [[x - size, y - size], [x + size, y + size]]);
  strokePath(pen, FAILED, size / 2.5, [[x - size, y + size], [x + size, y - size]]);
}

/** The item with the least `distance(item)`, if that is within reach. */
function nearest(items, reach, distance) {
  let found = null;
  for (const item of items) {
    const gap = distance(item);
    if (gap < reach) [found, reach] = [item, gap];
  }
  return found;
}
