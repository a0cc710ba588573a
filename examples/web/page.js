const EXAMPLE = "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79";

const status = document.getElementById("status");
const squares = Array.from(EXAMPLE, (_, index) => {
  const square = Object.assign(document.createElement("input"), { inputMode: "numeric" });
  square.ariaLabel = `Row ${Math.floor(index / 9) + 1}, column ${(index % 9) + 1}`;
  return square;
});
document.getElementById("grid").append(...squares);

const { PrologError, Sudoku } = await import("./out/sudoku.js").catch((error) => {
  status.textContent = "Build the package first: hornc build sudoku.pl --js -o out";
  throw error;
});
const engine = await Sudoku.create({ timeLimit: 2000 });

function solve() {
  squares.forEach((square) => (square.placeholder = ""));
  try {
    // Only two answers are sought. The second shows that the puzzle is ambiguous.
    const [first, second] = engine.solution(squares.map((square) => Number(square.value)));
    first?.forEach((digit, index) => (squares[index].placeholder = digit));
    status.textContent = !first ? "No solution." : second ? "Several solutions: here is one." : "One solution.";
  } catch (error) {
    if (!(error instanceof PrologError)) throw error;
    status.textContent = error.message;
  }
}

function show(clues) {
  squares.forEach((square, index) => (square.value = Number(clues[index]) || ""));
  solve();
}

for (const square of squares) {
  square.addEventListener("focus", () => square.select());
  square.addEventListener("input", () => {
    square.value = square.value.replace(/[^1-9]/g, "").slice(-1);
    solve();
  });
}
document.getElementById("clear").addEventListener("click", () => show(""));
document.getElementById("example").addEventListener("click", () => show(EXAMPLE));
show(EXAMPLE);
