// The subsystems as a tree that folds, with dashed arrows for the other flows of data.

const BOX = { width: 214, height: 52, across: 72, down: 16 };
const CHILDREN_AT_A_TIME = 8;

/** Links each subsystem to its children: the most utilised first, if there are many. */
function growTree(subsystems) {
  const nodes = subsystems.map((subsystem) => ({ ...subsystem, children: [] }));
  for (const node of nodes.slice(1)) {
    node.above = nodes[node.parent];
    node.above.children.push(node);
  }
  const worse = (a, b) => (exists(a) && !(b > a) ? a : b ?? a);
  for (const node of [...nodes].reverse()) {
    node.worst = node.children.reduce((worst, c) => worse(worst, c.worst), node.utilisation);
    if (node.children.length > CHILDREN_AT_A_TIME) {
      node.children.sort((a, b) => (b.worst ?? -1) - (a.worst ?? -1));
    }
    node.isOpen = nodes.length <= 16 || !node.above;
    node.quota = CHILDREN_AT_A_TIME;
  }
  return nodes;
}

/** Gives the visible nodes their `x` and `y`, and returns them. A stub stands for the rest. */
function layOutTree(root) {
  const placed = [];
  let row = 0;
  (function place(node, depth) {
    placed.push(node);
    const children = node.isOpen ? node.children.slice(0, node.quota) : [];
    const left = node.isOpen ? node.children.length - children.length : 0;
    if (left > 0) children.push({ above: node, left });
    children.forEach((child) => place(child, depth + 1));
    node.x = 2 + depth * (BOX.width + BOX.across);
    node.y = children.length
      ? (children[0].y + children.at(-1).y) / 2
      : 8 + row++ * (BOX.height + BOX.down);
  })(root, 0);
  return placed;
}

function curve(kind, [x1, y1, out1], [x2, y2, out2]) {
  const d = `M${x1},${y1} C${x1 + out1},${y1} ${x2 + out2},${y2} ${x2},${y2}`;
  return svg("path", { class: kind, d });
}

/** Where a curve meets a box: on its left (-1) or right (1) side, and how it leaves from there. */
const port = (node, side, drop = 0) => [
  node.x + (side > 0 ? BOX.width : 0),
  node.y + BOX.height / 2 + drop,
  side * BOX.across * 0.55,
];

/** Arrows from a subsystem to those that read it. A folded one stands for all below it. */
function flowArrows(nodes, placed) {
  const visible = new Set(placed);
  const standIn = (node) => (visible.has(node) ? node : standIn(node.above));
  const arrows = new Map();
  for (const node of nodes) {
    for (const source of node.reads) {
      const [from, to] = [standIn(nodes[source]), standIn(node)];
      if (from !== to && from !== to.above && to !== from.above) {
        arrows.set(`${from.path} ${to.path}`, [from, to]);
      }
    }
  }
  return [...arrows.values()].map(([from, to]) =>
    curve("reads", port(from, from.x <= to.x ? 1 : -1, 16), port(to, to.x <= from.x ? 1 : -1, -16)),
  );
}

const shorten = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

function subsystemBox(node, toggle) {
  const isFolded = node.children.length > 0 && !node.isOpen;
  const utilisation = isFolded ? node.worst : node.utilisation;
  const colour = usageColour(utilisation);
  const rect = (attributes) =>
    svg("rect", { width: BOX.width, height: BOX.height, rx: 6, ...attributes });
  const copies = node.copies > 1 ? ` ×${whole(node.copies)}` : "";
  const counts = `${plural(node.variables, "variable")}, ${plural(node.constraints, "limit")}`;
  const box = svg("g", { class: "subsystem", transform: `translate(${node.x},${node.y})` },
    node.copies > 1 && [6, 3].map((shift) => rect({ class: "box", x: shift, y: -shift })),
    rect({ class: "box" }),
    rect({ fill: colour, "fill-opacity": 0.14, stroke: colour }),
    rect({ fill: colour, x: 12, y: 42, height: 4, rx: 2, width: 190 * clamp(utilisation, 0, 1) }),
    svg("text", { class: "name", x: 12, y: 19 }, shorten(node.name, 19 - copies.length) + copies),
    svg("text", { class: "detail", x: 202, y: 19, "text-anchor": "end" }, percent(utilisation)),
    svg("text", { class: "detail", x: 12, y: 35 }, counts),
  );
  if (node.children.length > 0) {
    fill(box, { role: "button", "aria-expanded": node.isOpen, onclick: toggle }, [
      svg("circle", { class: "box", cx: BOX.width, cy: 26, r: 8 }),
      svg("text", { class: "name", x: BOX.width, y: 30.5, "text-anchor": "middle" },
        isFolded ? "+" : "−"),
    ]);
  }
  return showOnHover(box, () => [node.path || node.name, [
    ["Active limits", `${whole(node.active)} of ${whole(node.constraints)}`],
    ["Highest utilisation", percent(node.utilisation)],
    ["Governed by", node.governing || "–"],
  ]]);
}

function graphSection(subsystems) {
  const nodes = growTree(subsystems);
  const holder = html("div", { class: "scroll" });
  const afterwards = (change) => () => {
    change();
    draw();
  };

  function figureOf(node) {
    if (!node.left) return subsystemBox(node, afterwards(() => (node.isOpen = !node.isOpen)));
    const onclick = afterwards(() => (node.above.quota *= 4));
    const place = { x: node.x + 8, y: node.y + 30 };
    return svg("text", { class: "name", role: "button", onclick, ...place },
      `${whole(node.left)} more…`);
  }

  function draw() {
    const placed = layOutTree(nodes[0]);
    const width = extent(placed.map((node) => node.x))[1] + BOX.width + BOX.across / 2;
    const height = extent(placed.map((node) => node.y))[1] + BOX.height + 2;
    const arrowHead =
      { id: "arrow", markerWidth: 8, markerHeight: 8, refX: 8, refY: 4, orient: "auto" };
    holder.replaceChildren(
      svg("svg", { class: "graph", width, height },
        svg("marker", arrowHead, svg("path", { d: "M0,0 L8,4 L0,8 z" })),
        placed.slice(1).map((node) => curve("owns", port(node.above, 1), port(node, -1))),
        flowArrows(nodes, placed),
        placed.map(figureOf),
      ),
    );
  }

  draw();
  return section("subsystems", "Subsystems",
    hint("Each has the colour of its most utilised limit. Click a parent to fold or unfold it. " +
      "A dashed arrow is a flow of data other than between parent and child."),
    holder,
    toolbar(usageLegend()),
  );
}
