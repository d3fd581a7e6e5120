#!/usr/bin/env python3
"""Types into a 2,000-line program through `simpl lsp`, and prints the delays and the server's memory.

usage: benches/editor.py [EDITS]

A delay runs from sending an edit to receiving its diagnostics. Memory is read from /proc, so this needs Linux.
"""

import json
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from run import SIMPL, long_program

LINES = 2000
URI = "file:///long.spl"
# What is typed into one line, and then taken out again.
EDITS = {"no error": "1 + ", "a type error": "true + ", "a syntax error": "( ", "an unbound name": "fo + "}


class Server:
    def __init__(self) -> None:
        self.process = subprocess.Popen([SIMPL, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def exchange(self, **message: object) -> Any:
        assert self.process.stdin and self.process.stdout
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()
        length = int(self.process.stdout.readline().split()[1])
        return json.loads(self.process.stdout.read(length + 2))

    def errors_after(self, line: int, start: int, end: int, text: str) -> int:
        place = {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}
        params = {"textDocument": {"uri": URI, "version": 1}, "contentChanges": [{"range": place, "text": text}]}
        found = self.exchange(method="textDocument/didChange", params=params)["params"]["diagnostics"]
        return sum(diagnostic["severity"] == 1 for diagnostic in found)

    def mebibytes(self) -> float:
        return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[0]) / 1024


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 10_000
    text, server = long_program(LINES), Server()
    server.exchange(id=0, method="initialize", params={"capabilities": {}})
    document = {"uri": URI, "languageId": "simpl", "version": 0, "text": text}
    server.exchange(method="textDocument/didOpen", params={"textDocument": document})
    lines, delays, memory = text.splitlines(), {kind: list[float]() for kind in EDITS}, []
    for index in range(count // 2):
        kind, typed = list(EDITS.items())[index % len(EDITS)]
        line = 1 + index * 617 % (LINES - 1)
        column = lines[line].index("then ") + len("then ")
        started = time.perf_counter()
        errors = server.errors_after(line, column, column, typed)
        delays[kind].append(1000 * (time.perf_counter() - started))
        if (errors == 0) != (kind == "no error") or server.errors_after(line, column, column + len(typed), ""):
            sys.exit(f"wrong diagnostics for {kind} on line {line + 1}")
        memory.append(server.mebibytes())
    print("| The edit leaves | Median | 95th percentile |\n|---|---|---|")
    for kind, times in delays.items():
        times.sort()
        print(f"| {kind} | {times[len(times) // 2]:.0f} ms | {times[len(times) * 95 // 100]:.0f} ms |")
    tenth = len(memory) // 10 + 1
    print(f"\nMemory is at most {max(memory[:tenth]):.0f} MiB over the first tenth of {count:,} edits, and {max(memory[-tenth:]):.0f} MiB over the last.")


if __name__ == "__main__":
    main()
