// What the report of a solve says of a discrete design.

const stockVerdict = () => ["good", "A design in stock sizes was found",
  "All that follows is about the design to be built. It meets every limit in a full analysis, and " +
    (data.stock.isExhaustive ? "no other choice is better."
      : "the search found no swap of one size that is better.")];

const stockFigures = () => [
  ["Continuous optimum", figure(data.stock.continuous, 6)],
  ["Gap to that", percent(data.stock.excess)],
];

function choicesSection() {
  return section("choices", "Stock sizes",
    hint("What each discrete variable takes.", cutNote(data.stock, "the first")),
    table(data.stock.rows, [
      { label: "Variable", isText: true, value: ([path]) => path },
      { label: "Choice", isText: true, value: ([, choice]) => choice },
    ]));
}
