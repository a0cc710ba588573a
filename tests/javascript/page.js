// The cases of behaviour.js, and those that need a browser.

import { cases, equal } from "./behaviour.js";

export { report } from "./behaviour.js";

cases["output goes to the console in whole lines"] = (engine) => {
  const [log, lines] = [console.log, []];
  console.log = (line) => lines.push(line);
  try {
    engine.once("write(a), flush_output, write(b), nl, write(c)");
  } finally {
    console.log = log;
  }
  equal(lines, ["ab", "c"]);
};

cases["the example page solves its puzzle"] = async () => {
  const frame = Object.assign(document.createElement("iframe"), { src: "example/index.html" });
  document.body.append(frame);
  const status = () => frame.contentDocument.getElementById("status")?.textContent ?? "Loading";
  while (status().startsWith("Loading")) await new Promise((resolve) => setTimeout(resolve, 20));
  const squares = [...frame.contentDocument.querySelectorAll("input")];
  const firstRow = squares.slice(0, 9).map((square) => square.placeholder);
  equal([status(), firstRow.join("")], ["One solution.", "534678912"]);
  squares[2].value = "5";
  squares[2].dispatchEvent(new Event("input"));
  equal(status(), "No solution.");
  frame.contentDocument.getElementById("clear").click();
  equal(status(), "Several solutions: here is one.");
};
