// The cases of a study. In the page each is a row of little-endian 32-bit words: its number, its
// outcome (an index into `data.outcomes`) and its analyses as integers, then its objective, its
// inputs and its results as floats.

function readCases() {
  const text = atob(document.getElementById("rows").textContent);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; ++k) bytes[k] = text.charCodeAt(k);
  const words = new DataView(bytes.buffer);
  const width = 4 * (4 + data.inputs.length + data.results.length);
  const integer = (field) => (row) => words.getUint32(row * width + 4 * field, true);
  const float = (field) => (row) => words.getFloat32(row * width + 4 * field, true);
  const columns = (labels, first) => labels.map((label, k) => ({ label, value: float(first + k) }));
  const outcome = integer(1);
  return {
    rows: range(bytes.length / width),
    number: integer(0),
    status: (row) => data.outcomes[outcome(row)].status,
    message: (row) => data.outcomes[outcome(row)].message,
    analyses: integer(2),
    objective: float(3),
    inputs: columns(data.inputs, 4),
    results: columns(data.results, 4 + data.inputs.length),
  };
}

const cases = readCases();
const isOptimal = (row) => cases.status(row) === (data.analyses ? "feasible" : "optimal");
const optimalRows = cases.rows.filter(isOptimal);
const failedRows = cases.rows.filter((row) => !isOptimal(row));
const inWords = (status) => status.replace("_", " ");

for (const input of cases.inputs) {
  input.levels = [...new Set(Float32Array.from(cases.rows, input.value).sort())];
  // A log scale suits values a factor of 30 or more apart, unless they are spread evenly.
  const [low, middle, high] = [0, input.levels.length >> 1, -1].map((k) => input.levels.at(k));
  input.isLog = low > 0 && high >= 30 * low && middle < high / 3;
}

/** The rows by `key(row)`, in the order in which the keys first appear. */
function groupRows(rows, key) {
  const groups = new Map();
  for (const row of rows) {
    const name = key(row);
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(row);
  }
  return [...groups.values()];
}

function describeCase(row) {
  return [`Case ${cases.number(row)}: ${inWords(cases.status(row))}`, [
    ...cases.inputs.slice(0, 12).map((input) => [input.label, figure(input.value(row))]),
    ["Objective", figure(cases.objective(row))],
  ]];
}
