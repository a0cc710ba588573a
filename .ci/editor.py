#!/usr/bin/env python3
"""Opens the README's `prolog!` example in rust-analyzer: it must have no errors, and a typed method.

usage: editor.py RUST_ANALYZER FOLDER     The folder is kept, so that a later run builds less.
"""

import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
MOST_SECONDS = 900


class Server:
    """A language server, spoken to over its standard streams."""

    def __init__(self, program: str, folder: Path) -> None:
        self.process = subprocess.Popen([program], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.requests = 0

    def send(self, **message: object) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        header = self.process.stdout.readline()
        if not header:
            sys.exit("rust-analyzer has stopped")
        while self.process.stdout.readline().strip():
            pass
        message: dict[str, Any] = json.loads(self.process.stdout.read(int(header.split(b":")[1])))
        if "method" in message and "id" in message:
            self.send(id=message["id"], result=None)
        return message

    def ask(self, method: str, **parameters: object) -> dict[str, Any]:
        self.requests += 1
        self.send(id=self.requests, method=method, params=parameters)
        while "method" in (reply := self.receive()) or reply["id"] != self.requests:
            pass
        # These mean that the server was busy with a change.
        if reply.get("error", {}).get("code") in (-32801, -32802):
            return self.ask(method, **parameters)
        result: dict[str, Any] = reply.get("result") or sys.exit(f"{method} gave {reply}")
        return result


def write_crate(folder: Path) -> Path:
    example = (ROOT / "README.md").read_text().split("```rust\n")[1].split("```")[0]
    items, statements = example.split("\n}\n")
    (folder / "src").mkdir(parents=True, exist_ok=True)
    (folder / "Cargo.toml").write_text(
        '[package]\nname = "example"\nedition = "2024"\n\n[workspace]\n\n[dependencies]\n'
        f'hornc-macro = {{ path = "{ROOT}/prolog-macro" }}\nhornc-runtime = {{ path = "{ROOT}/runtime" }}\n'
    )
    shutil.copy(ROOT / "Cargo.lock", folder)
    source = folder / "src/main.rs"
    source.write_text(f"{items}\n}}\n\nfn main() -> hornc_runtime::Result<()> {{{statements}Ok(())\n}}\n")
    return source


def check(server: Server, folder: Path, source: Path) -> None:
    text, document = source.read_text(), {"uri": source.as_uri()}
    server.ask(
        "initialize",
        rootUri=folder.as_uri(),
        capabilities={"experimental": {"serverStatusNotification": True}},
        initializationOptions={"checkOnSave": False, "cachePriming": {"enable": False}},
    )
    server.send(method="initialized", params={})
    opened = {**document, "languageId": "rust", "version": 1, "text": text}
    server.send(method="textDocument/didOpen", params={"textDocument": opened})
    while not (status := server.receive().get("params") or {}).get("quiescent"):
        pass
    if status["health"] != "ok":
        sys.exit(f"rust-analyzer could not load the crate: {status.get('message')}")

    def errors() -> list[str]:
        found = server.ask("textDocument/diagnostic", textDocument=document)["items"]
        return [it["message"] for it in found if it["severity"] == 1]

    if found := errors():
        sys.exit(f"the example has errors: {found}")
    before = text[: text.index(".ancestor(") + 1].split("\n")
    position = {"line": len(before) - 1, "character": len(before[-1])}
    hover = json.dumps(server.ask("textDocument/hover", textDocument=document, position=position))
    if "fn ancestor" not in hover:
        sys.exit(f"the method is not known: {hover}")

    # So that silence is not taken for success.
    changes = [{"text": text.replace('.ancestor("tom")', ".ancestor()")}]
    changed = {"textDocument": {**document, "version": 2}, "contentChanges": changes}
    server.send(method="textDocument/didChange", params=changed)
    if not errors():
        sys.exit("a call with no argument is not reported")
    print("rust-analyzer finds no error in the README's example, and knows its method")


def main() -> None:
    program, folder = sys.argv[1], Path(sys.argv[2]).resolve()
    source = write_crate(folder)
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("rust-analyzer did not answer in time"))
    signal.alarm(MOST_SECONDS)
    server = Server(program, folder)
    try:
        check(server, folder, source)
    finally:
        server.process.kill()
        server.process.wait()


if __name__ == "__main__":
    main()
