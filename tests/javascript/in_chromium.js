// Serves this folder on the loopback address, opens page.js in headless Chromium, and prints what that reports.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, resolve } from "node:path";
import { text } from "node:stream/consumers";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };
const PAGE = `<!doctype html><body><script type="module">
  const report = import("./page.js").then((page) => page.report()).catch((error) => error.stack);
  fetch("/", { method: "POST", body: await report });
</script>`;

const server = createServer(async (request, response) => {
  const path = new URL(request.url, "http://localhost").pathname;
  if (request.method === "POST") server.emit("report", await text(request));
  const body = path === "/" ? PAGE : await readFile(`.${path}`).catch(() => undefined);
  response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "text/html" }).end(body);
});
await once(server.listen(0, "127.0.0.1"), "listening");

const flags = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  `--user-data-dir=${resolve("profile")}`,
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];
const address = `http://127.0.0.1:${server.address().port}/`;
const browser = spawn(process.env.CHROMIUM ?? "chromium", [...flags, address], { stdio: "ignore" });
const exit = once(browser, "exit");
try {
  const reported = once(server, "report", { signal: AbortSignal.timeout(300_000) });
  const [report] = await Promise.race([reported, exit.then(() => ["the browser ended with no report"])]);
  console.log(report);
} finally {
  browser.kill();
  await exit;
  server.close().closeAllConnections();
}
