// What every part of a report uses. Users' words reach the page only as text nodes.

const data = JSON.parse(document.getElementById("data").textContent);

const INK = "#1c2733";
const MUTED = "#5f6f80";
const ACCENT = "#2563a8";
const AT_LIMIT = "#e8772e";
const FAILED = "#b0124d";
const UNKNOWN = "#a9b4c0";

/** Attributes named `on...` are listeners. Children may be nested lists; null and false vanish. */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child !== null && child !== false));
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const hint = (...text) => html("p", { class: "hint" }, text);
const toolbar = (...items) => html("div", { class: "toolbar" }, items);
const button = (label, onclick) => html("button", { onclick }, label);
const section = (id, title, ...body) => html("section", { id }, html("h2", {}, title), body);
const list = (items) => items.length > 0 && html("ul", {}, items.map((i) => html("li", {}, i)));
const term = ([name, value]) => [html("dt", {}, name), html("dd", {}, value)];
const figures = (pairs) =>
  html("dl", { class: "figures" }, pairs.map((pair) => html("div", {}, term(pair))));

function verdict(tone, headline, ...body) {
  return fill(section("verdict", headline, body), { class: `verdict ${tone}` }, []);
}

const range = (length) => Array.from({ length }, (_, k) => k);
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const exists = Number.isFinite;
const whole = (count) => count.toLocaleString("en");
const plural = (count, one, many = `${one}s`) => `${whole(count)} ${count === 1 ? one : many}`;
const percent = (share) => (exists(share) ? `${figure(Math.round(1000 * share) / 10)} %` : "–");

function figure(value, digits = 6) {
  if (!exists(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-3 && size < (size % 1e4 === 0 ? 1e5 : 1e6));
  return (plain ? String(rounded) : rounded.toExponential().replace("+", "")).replace(/-/g, "−");
}

/** The least and the greatest of the values that exist. */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (exists(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

/** A function from [0, 1] to the colour that far along evenly spaced stops. */
function ramp(stops) {
  return (share) => {
    const position = clamp(share, 0, 1) * (stops.length - 1);
    const k = Math.min(Math.floor(position), stops.length - 2);
    const mix = (part, i) => Math.round(part + (stops[k + 1][i] - part) * (position - k));
    return `rgb(${stops[k].map(mix)})`;
  };
}

const usageRamp =
  ramp([[52, 98, 176], [66, 150, 196], [104, 190, 170], [230, 196, 74], [232, 119, 46]]);
const valueRamp =
  ramp([[240, 222, 92], [112, 198, 112], [40, 152, 142], [52, 100, 142], [62, 44, 116]]);

function usageColour(utilisation) {
  if (!exists(utilisation)) return UNKNOWN;
  return utilisation > 1 + data.margin ? FAILED : usageRamp(utilisation);
}

const legend = (...items) => html("span", { class: "legend" }, items);
const swatch = (colour, label) => [
  html("span", { class: "swatch", style: `background: ${colour}` }),
  label,
];

function rampBar(colourOf) {
  const stops = range(5).map((k) => colourOf(k / 4));
  return html("span", { class: "ramp", style: `background: linear-gradient(90deg, ${stops})` });
}

const usageLegend = () =>
  legend("Utilisation 0 %", rampBar(usageRamp), "100 %", swatch(FAILED, "over the limit"));

/** `describe(x, y)` gives the [title, pairs] to show for a position within the node, or nothing. */
function showOnHover(node, describe) {
  const tip = document.getElementById("tooltip");
  node.addEventListener("pointerleave", () => (tip.hidden = true));
  node.addEventListener("pointermove", (event) => {
    const box = node.getBoundingClientRect();
    const found = !event.buttons && describe(event.clientX - box.left, event.clientY - box.top);
    tip.hidden = !found;
    if (!found) return;
    tip.replaceChildren(html("strong", {}, found[0]), html("dl", {}, found[1].map(term)));
    tip.style.left = "0";
    tip.style.left = `${clamp(event.clientX + 14, 0, innerWidth - tip.offsetWidth - 24)}px`;
    tip.style.top = `${clamp(event.clientY + 14, 0, innerHeight - tip.offsetHeight - 8)}px`;
  });
  return node;
}

/** A canvas as wide as its parent. Its `repaint()` calls `paint(pen, width)`, in CSS pixels. */
function surface(label, height, paint) {
  const canvas = html("canvas", { role: "img", "aria-label": label, style: `height: ${height}px` });
  canvas.repaint = () => {
    const width = canvas.clientWidth;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `12px ${getComputedStyle(canvas).fontFamily}`;
    paint(pen, width);
  };
  return canvas;
}

function strokePath(pen, colour, width, points) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

function showPage(...sections) {
  const notes = data.notes.length > 0 && section("notes", "Notes on the input", list(data.notes));
  fill(document.querySelector("main"), {}, [sections, notes]);
  const repaint = () => document.querySelectorAll("canvas").forEach((canvas) => canvas.repaint());
  addEventListener("resize", repaint);
  repaint();
}
