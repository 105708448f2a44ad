// Runs in Chromium, on a page that has each report of report_test.cpp in a frame. It works the
// reports as a reader would, and writes a line for each check.

const lines = [];

function check(name, holds) {
  try {
    lines.push(`${holds() ? "passed" : "FAILED"} ${name}`);
  } catch (error) {
    lines.push(`FAILED ${name}: ${error}`);
  }
}

class Report {
  constructor(name) {
    this.window = document.getElementById(name).contentWindow;
  }
  one = (selector) => this.window.document.querySelector(selector);
  all = (selector) => [...this.window.document.querySelectorAll(selector)];
  text = (selector) => this.one(selector).textContent;
  column = (id, k) => this.all(`#${id} tbody tr`).map((row) => row.cells[k].textContent);
  labelled = (selector, text) => this.all(selector).find((node) => node.textContent.includes(text));
  click = (node) => node.dispatchEvent(new this.window.MouseEvent("click", { bubbles: true }));

  /** Follows a link within the page, without waiting for the browser's own event. */
  open(link) {
    this.window.location.hash = link.hash;
    this.window.dispatchEvent(new this.window.Event("hashchange"));
  }

  /** An event at fractions of the node's width and height. Gives what the tooltip then says. */
  point(node, type, across, down) {
    const box = node.getBoundingClientRect();
    const place = { clientX: box.left + across * box.width, clientY: box.top + down * box.height };
    node.dispatchEvent(new this.window.PointerEvent(type, { ...place, bubbles: true }));
    return this.one("#tooltip").hidden ? "" : this.text("#tooltip");
  }

  countPixels(selector, colour) {
    const canvas = this.one(selector);
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const wanted = new Uint32Array(Uint8Array.of(...colour, 255).buffer)[0];
    return new Uint32Array(data.buffer).filter((pixel) => pixel === wanted).length;
  }
}

const AT_LIMIT = [232, 119, 46];
const FAILED = [176, 18, 77];
const ACCENT = [37, 99, 168];
const NASTY = "</script><img src=x onerror=alert(1)> {{data}} & \"é\"";

function checkSolve(report) {
  check("the verdict is in words", () => report.text("#verdict h2").includes("optimal design"));
  check("the objective is shown", () => report.text("#verdict dd") === "0.004625283");
  check("active limits come first", () =>
    report.column("constraints", 1).join().startsWith("active,active,active,active,slack"));
  check("variables are listed", () =>
    report.column("variables", 0).join() === "A1,A2,outer.d,middle.d");
  check("convergence is plotted", () => report.countPixels("#convergence canvas", ACCENT) > 100);
  check("the graph folds and unfolds", () => {
    const counts = [0, 1, 2].map(() => {
      const count = report.all(".subsystem").length;
      report.click(report.one(".subsystem"));
      return count;
    });
    return counts.join() === "3,1,3";
  });
}

function checkNames(report) {
  check("a title stays text", () =>
    report.text("h1") === NASTY && report.window.document.title === NASTY);
  check("a name stays text", () =>
    report.column("constraints", 0).includes(`part.limit[${NASTY}]`) && !report.one("img"));
  check("the gain is 1 % of the objective", () =>
    report.column("constraints", 4)[0] === "0.06 (1 %)");
  check("a sibling's flow is an arrow", () => report.all(".graph .reads").length === 1);
  const canvas = report.one("canvas.drawing");
  check("a member shows its figures", () => {
    const tip = report.point(canvas, "pointermove", 0.5, 0.5);
    return [`Member ${NASTY}`, "Length5", "−120 (compression)", "100 %", "buckling", "snow"]
      .every((part) => tip.includes(part));
  });
  check("empty space shows nothing", () => report.point(canvas, "pointermove", 0.01, 0.5) === "");
  check("overlays and reactions stay text", () =>
    report.all("select option")[1].textContent === NASTY &&
    report.labelled("td", "72.5").parentNode.cells[0].textContent === NASTY);
}

function checkFrame(report) {
  const choice = report.one("select");
  for (const name of ["Deflection: winter", "Bending moment: storm", "Vibration mode 1", "Buckling mode 1"]) {
    check(`${name} is drawn`, () => {
      choice.selectedIndex = report.labelled("option", name).index;
      choice.dispatchEvent(new report.window.Event("change"));
      const count = (colour) => report.countPixels("canvas.drawing", colour);
      return count(ACCENT) > 20 && count(AT_LIMIT) === 0;
    });
  }
}

function checkRoof(report) {
  const canvas = report.one("canvas.drawing");
  check("20,000 members are drawn", () => report.countPixels("canvas.drawing", AT_LIMIT) > 1000);
  check("a drag turns a space truss", () => {
    const before = report.countPixels("canvas.drawing", AT_LIMIT);
    report.point(canvas, "pointerdown", 0.5, 0.5);
    report.point(canvas, "pointermove", 0.6, 0.6);
    report.point(canvas, "pointerup", 0.6, 0.6);
    return report.countPixels("canvas.drawing", AT_LIMIT) !== before;
  });
  check("a conflict is named", () =>
    report.text("#verdict").includes("No design") && report.all("#verdict li").length > 1);
}

function checkSweep(report) {
  check("a study's verdict counts", () =>
    /12 of 15 cases.*3 infeasible/.test(report.text("#verdict")));
  check("each parameter has a plot", () => report.all("#objective canvas").length === 2);
  check("failed cases are marked", () =>
    ["#objective", "#heat-map"].every((id) => report.countPixels(`${id} canvas`, FAILED) > 10));
  check("a cell of the heat map shows its case", () => {
    const tip = report.point(report.one("#heat-map canvas"), "pointermove", 0.52, 0.08);
    return ["K0.2", "sigma_max1e9", "0.00462528"].every((part) => tip.includes(part));
  });
  check("the table sorts both ways", () => {
    const firstAfterClick = () => {
      report.click(report.labelled("#cases th", "sigma_max"));
      return report.column("cases", 0).slice(0, 3).join();
    };
    return firstAfterClick() === "1,6,11" && firstAfterClick() === "5,10,15";
  });
}

function checkLarge(report) {
  check("100,000 cases are paged", () =>
    report.text("#cases .toolbar").includes("1 to 15 of 100,000"));
  check("they sort", () => {
    [0, 1].forEach(() => report.click(report.labelled("#cases th", "Case")));
    return report.column("cases", 0)[0] === "100000";
  });
  check("they filter", () => {
    report.one("#cases input").value = "stalled";
    report.one("#cases input").dispatchEvent(new report.window.Event("input"));
    return report.text("#cases .toolbar").includes("of 1,000") && !report.one("img");
  });
}

function checkSteel(report) {
  check("the headline is the mass to be built", () => report.text("#verdict dd") === "2407.401");
  check("repeated limits are ranked as one", () =>
    report.column("costs", 0).sort().join() === "frame.deflection,frame.deflection_2,frame.strength");
  check("a member opens its sheet", () => {
    report.open(report.labelled("#members-frame a", "left_rafter"));
    return report.text(".sheet h2").startsWith("Member left_rafter: IPE") &&
      report.text(".working").includes("χLT") && report.one("main").hidden;
  });
  check("each group has a governing sheet", () => {
    report.open(report.labelled("#members-frame a", "every group"));
    return report.all(".sheet").length === 2;
  });
}

function checkNamesInSheet(report) {
  check("a sheet's names stay text", () => {
    report.open(report.one("td a"));
    return report.text(".sheet h2") === `Member ${NASTY}: ${NASTY}` && !report.one("img");
  });
}

addEventListener("load", () => {
  const checks = {
    solve: checkSolve, names: checkNames, frame: checkFrame, roof: checkRoof, sweep: checkSweep,
    large: checkLarge, steel: checkSteel,
  };
  for (const [name, checkReport] of Object.entries(checks)) checkReport(new Report(name));
  checkNamesInSheet(new Report("names"));
  document.body.textContent = `${lines.join("\n")}\nall checks ran`;
});
