// Quantities by section, and the members' calculation sheets. The page's address says which sheets
// are open, and they then stand alone, on the screen and on paper.

const GREEK = {
  alpha: "α", beta: "β", gamma: "γ", epsilon: "ε", lambda: "λ", pi: "π", rho: "ρ", tau: "τ",
  phi: "φ", Phi: "Φ", chi: "χ", psi: "ψ",
};
const SIGNS = { "*": "\u200a·\u200a", "-": "−", "<=": "≤", ">=": "≥", sqrt: "√" };

function typesetToken(token) {
  const [, digits, power] = token.match(/^([\d.]+)e\+?(-?\d+)$/) ?? [];
  if (digits) return [`${digits}×10`, html("sup", {}, figure(Number(power)))];
  if (!/^[A-Za-z]/.test(token) || token in SIGNS) return SIGNS[token] ?? token;
  if (["if", "and", "min", "max"].includes(token)) return token;
  const [name, ...indices] = token.split("_");
  return [html("var", {}, GREEK[name] ?? name), indices.length > 0 && html("sub", {}, `${indices}`)];
}

/** A formula in the notation of model files, with Greek letters, subscripts and powers. */
function typeset(formula) {
  const tokens = formula.match(/[\d.]+(?:e[-+]?\d+)?|\w+|[<>]=|./g) ?? [];
  const nodes = [];
  while (tokens.length > 0) {
    const token = tokens.shift();
    if (token !== "^") {
      nodes.push(typesetToken(token), token === "*" || token === "/" ? html("wbr") : null);
      continue;
    }
    const power = tokens[0] === "(" ? tokens.splice(0, tokens.indexOf(")") + 1).slice(1, -1) : [tokens.shift()];
    nodes.push(html("sup", {}, power.map(typesetToken)));
  }
  return nodes;
}

const showNumber = (value) =>
  typeset(figure(value, Math.abs(value) >= 1e5 && Math.abs(value) < 1e6 ? 6 : 5).replaceAll("−", "-"));
const checkName = (name) => name.replace("_", " ");
const showRatio = (ratio) =>
  html("span", { class: `status ${ratio > 1 + data.margin ? "bad" : "good"}` },
    `${ratio.toFixed(3)} ${ratio > 1 + data.margin ? "fails" : "passes"}`);

function readSheets({ sheets, steps }) {
  return sheets.map((sheet) => {
    const checks = sheet.checks.map(([name, clause, loadCase, demand, capacity]) =>
      ({ name: checkName(name), clause, loadCase, demand, capacity, ratio: demand / capacity }));
    const worst = checks.reduce((a, b) => (b.ratio > a.ratio ? b : a),
      { name: "", loadCase: "", ratio: 0 });
    return { ...sheet, checks, worst, steps };
  });
}

function plainTable(kind, headings, rows) {
  return html("table", { class: kind },
    html("thead", {}, html("tr", {}, headings.map((heading) => html("th", {}, heading)))),
    html("tbody", {}, rows));
}

const cells = (...contents) => contents.map((content) => html("td", {}, content));

function workingRow(steps, [step, numbers, value]) {
  const [clause, symbol, formula, remark] = steps[step];
  const [expression, condition] = formula.split(" if ");
  const [filledIn, filledCondition] = numbers.split(" if ");
  const isCheck = symbol === "U";
  const equation = (text) => html("div", {}, "= ", typeset(text));
  return html("tr", { class: isCheck ? "check" : "" }, cells(
    clause,
    typeset(symbol),
    [
      formula !== "" && equation(expression),
      /[-+*/(]/.test(expression) && filledIn !== expression && equation(filledIn),
      condition !== undefined &&
        html("div", { class: "hint" }, "as ", typeset(condition), ": ", typeset(filledCondition)),
      remark !== "" && html("div", { class: "remark" }, isCheck ? checkName(remark) : remark),
    ],
    isCheck ? showRatio(value) : showNumber(value),
  ));
}

function sheetPage(structure, sheet) {
  const constant = ([step, , value]) => html("div", {},
    html("span", {}, typeset(sheet.steps[step][1]), " = ", showNumber(value)),
    html("span", { class: "hint" }, sheet.steps[step][3]));
  return html("article", { class: "sheet" },
    html("p", { class: "brand" }, "Calculation sheet"),
    html("h2", {}, `Member ${sheet.member}: ${sheet.section}`),
    html("p", {}, `${document.title}. Structure ${structure.name}, group ${sheet.group}. `,
      "Greatest utilisation: ", showRatio(sheet.worst.ratio), "."),
    hint(structure.basis.join(" ")),
    plainTable("checks", ["Check", "Clause", "Combination", "Demand", "Capacity", "Utilisation"],
      sheet.checks.map((c) => html("tr", {}, cells(
        c.name, c.clause, c.loadCase, showNumber(c.demand), showNumber(c.capacity), showRatio(c.ratio))))),
    html("h3", {}, "Material, section and lengths"),
    html("div", { class: "constants" }, sheet.given.map(constant)),
    sheet.parts.map((part) => [
      html("h3", {}, `Combination ${part.title}`),
      plainTable("working", ["Clause", "Symbol", "Formula and numbers", "Result"],
        part.lines.map((line) => workingRow(sheet.steps, line))),
    ]),
    html("p", { class: "signatures" }, ["Prepared by", "Checked by", "Date"].map((word) => html("span", {}, word))),
  );
}

const structures = data.calculations.map((one) => ({ ...one, sheets: readSheets(one) }));
const sheetAddress = (structure, member) =>
  `#${new URLSearchParams(member === undefined ? { structure } : { structure, member })}`;

/** A member's sheet, or without a member, that of the most utilised in each group. */
function showAddressedSheets() {
  const address = new URLSearchParams(location.hash.slice(1));
  const structure = structures.find(({ name }) => name === address.get("structure"));
  const governing = new Map();
  for (const sheet of structure?.sheets ?? []) {
    const isWanted = !address.has("member") || sheet.member === address.get("member");
    if (isWanted && !(governing.get(sheet.group)?.worst.ratio >= sheet.worst.ratio)) {
      governing.set(sheet.group, sheet);
    }
  }
  document.getElementById("sheets")?.remove();
  document.querySelector("main").hidden = governing.size > 0;
  if (governing.size > 0) {
    document.body.append(html("div", { id: "sheets" },
      toolbar(button("Back to the report", () => (location.hash = "")), button("Print", () => print())),
      [...governing.values()].map((sheet) => sheetPage(structure, sheet))));
    scrollTo(0, 0);
  } else {
    dispatchEvent(new Event("resize"));
  }
}

function openSheet(name, member) {
  const structure = structures.find((one) => one.name === name);
  if (structure?.sheets.some((sheet) => sheet.member === member)) location.hash = sheetAddress(name, member);
}

function quantitiesSection({ name, quantities }) {
  const total = (key) => quantities.reduce((sum, row) => sum + row[key], 0);
  return section(`quantities-${name}`, `Quantities: ${name}`,
    hint(`${plural(total("members"), "member")} in ${plural(quantities.length, "section")}, ` +
      `with a length of ${figure(total("length"))} and a mass of ${figure(total("mass"), 7)}.`),
    table(quantities, [
      { label: "Section", isText: true, value: (row) => row.section },
      { label: "Members", value: (row) => row.members },
      { label: "Length", value: (row) => row.length },
      { label: "Mass", value: (row) => row.mass },
    ]));
}

function membersSection({ name, sheets, quantities }) {
  const link = (member, text) => html("a", { href: sheetAddress(name, member) }, text);
  const total = quantities.reduce((sum, row) => sum + row.members, 0);
  return section(`members-${name}`, `Member checks: ${name}`,
    hint("A member opens its calculation sheet, here or in the drawing. Or open ",
      link(undefined, "the governing sheet of every group"), ".",
      cutNote({ rows: sheets, total }, "the most utilised, and that of each group")),
    table([...sheets].sort((a, b) => b.worst.ratio - a.worst.ratio), [
      { label: "Member", isText: true, value: (s) => s.member, show: (s) => link(s.member, s.member) },
      { label: "Group", isText: true, value: (s) => s.group },
      { label: "Section", isText: true, value: (s) => s.section },
      { label: "Governing check", isText: true, value: (s) => s.worst.name },
      { label: "Combination", isText: true, value: (s) => s.worst.loadCase },
      { label: "Utilisation", value: (s) => s.worst.ratio, show: (s) => showRatio(s.worst.ratio) },
    ]));
}

const calculationSections = () =>
  structures.map((one) => [quantitiesSection(one), one.sheets.length > 0 && membersSection(one)]);

addEventListener("hashchange", showAddressedSheets);
