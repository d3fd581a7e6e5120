#!/usr/bin/env python3
"""Times simpl beside its peers, and prints its time and peak memory as ratios to theirs.

usage: benches/run.py [--repeat N] [simpl] [more] [heldout] [scheme] [calculus] [scaling] [web]

Every result is checked. Runs are interleaved and repeated, and the fastest of each counts.
"""

import argparse
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
SIMPL = os.environ.get("SIMPL", str(HERE.parent / "target/release/simpl"))
PACKAGES = {
    "ocamlc": "ocaml-nox",
    "ocamlopt": "ocaml-nox",
    "luajit": "luajit",
    "petite": "chezscheme",
    "guile": "guile-3.0",
    "time": "time",
}


@dataclass
class Command:
    words: list[str]
    environment: dict[str, str] = field(default_factory=dict)
    input: Path | None = None
    seconds: float = math.inf
    kilobytes: int = 0

    def measure(self, expected: str) -> None:
        """GNU time reports the memory: a child of this script would inherit the script's own."""
        with open(self.input or os.devnull, "rb") as stdin:
            started = time.perf_counter()
            done = subprocess.run(
                ["time", "-f", "%M", *self.words],
                stdin=stdin,
                capture_output=True,
                text=True,
                check=False,
                env=os.environ | self.environment,
            )
        self.seconds = min(self.seconds, time.perf_counter() - started)
        last = done.stdout.strip().rpartition("\n")[2]
        if done.returncode != 0 or last != expected:
            sys.exit(f"{' '.join(self.words)} gave {last[:80]!r}, not {expected[:80]!r}\n{done.stderr}")
        self.kilobytes = max(self.kilobytes, int(done.stderr.split()[-1]))


def require(*tools: str) -> None:
    missing = sorted({PACKAGES[tool] for tool in (*tools, "time") if not shutil.which(tool)})
    if missing:
        sys.exit(f"a peer is missing; on Debian, run: apt-get install {' '.join(missing)}")


def expectation(program: Path) -> str:
    return str(re.findall(r"==> (\S+)", program.read_text())[-1])


def race(commands: list[Command], expected: str, repeat: int) -> None:
    for _ in range(repeat):
        for command in commands:
            command.measure(expected)


def compare(title: str, peers: list[str], rows: list[tuple[str, str, Command, dict[str, Command]]], repeat: int) -> None:
    print(f"\n{title}: simpl's time (and memory) over each peer's\n")
    print("| Program | simpl | " + " | ".join(peers) + " |\n|---|---|" + "---|" * len(peers))
    logs: dict[str, list[float]] = {peer: [] for peer in peers}
    for name, expected, ours, theirs in rows:
        race([ours, *theirs.values()], expected, repeat)
        cells = dict.fromkeys(peers, "not run")
        for peer, command in theirs.items():
            logs[peer].append(math.log(ours.seconds / command.seconds))
            cells[peer] = f"{ours.seconds / command.seconds:.2f} ({ours.kilobytes / command.kilobytes:.1f})"
        print(f"| {name} | {ours.seconds:.2f} s, {ours.kilobytes / 1024:.0f} MiB | {' | '.join(cells.values())} |", flush=True)
    means = (f"**{math.exp(sum(ratios) / len(ratios)):.2f}**" for ratios in logs.values())
    print(f"| geometric mean | | {' | '.join(means)} |")


def ml_peers(program: Path, scratch: Path) -> dict[str, Command]:
    shutil.copy(program.with_suffix(".ml"), scratch)
    stem = str(scratch / program.stem)
    subprocess.run(["ocamlc", f"{stem}.ml", "-o", f"{stem}.byte"], check=True)
    subprocess.run(["ocamlopt", f"{stem}.ml", "-o", f"{stem}.native"], check=True)
    peers = {
        # Both need more stack than they have by default for the deep recursions.
        "ocamlrun": Command(["ocamlrun", f"{stem}.byte"], {"OCAMLRUNPARAM": "l=64M"}),
        "ocamlopt": Command(["sh", "-c", 'ulimit -s "$(ulimit -Hs)"; exec "$0"', f"{stem}.native"]),
    }
    if program.with_suffix(".lua").exists():
        peers["luajit -joff"] = Command(["luajit", "-joff", str(program.with_suffix(".lua"))])
    return peers


def ml_suite(title: str, folder: Path, peers: list[str], scratch: Path, repeat: int) -> None:
    programs = sorted(folder.glob("*.spl"))
    rows = [(path.stem, expectation(path), Command([SIMPL, str(path)]), ml_peers(path, scratch)) for path in programs]
    compare(title, peers, rows, repeat)


def simpl(scratch: Path, repeat: int) -> None:
    require("ocamlc", "ocamlopt", "luajit")
    ml_suite("SimPL", HERE / "simpl", ["ocamlrun", "ocamlopt", "luajit -joff"], scratch, repeat)


def more(scratch: Path, repeat: int) -> None:
    require("ocamlc", "ocamlopt")
    ml_suite("More kinds of SimPL program", HERE / "simpl" / "more", ["ocamlrun", "ocamlopt"], scratch, repeat)


def heldout(scratch: Path, repeat: int) -> None:
    require("ocamlc", "ocamlopt")
    ml_suite("SimPL programs outside the sample", HERE / "simpl" / "heldout", ["ocamlrun", "ocamlopt"], scratch, repeat)


def scheme(scratch: Path, repeat: int) -> None:
    require("petite", "guile")

    def peers(program: Path) -> dict[str, Command]:
        # Guile compiles on the first run and caches the result, so the fastest run has no compiling.
        script, cache = str(program.with_suffix(".ss")), {"XDG_CACHE_HOME": str(scratch)}
        return {
            "petite": Command(["petite", "--script", script]),
            "guile, no JIT": Command(["guile", script], cache | {"GUILE_JIT_THRESHOLD": "-1"}),
            "guile": Command(["guile", script], cache),
        }

    names = ["petite", "guile, no JIT", "guile"]
    files = sorted(path for path in (HERE / "scheme").iterdir() if path.suffix != ".ss")
    compare("Scheme", names, [(f.name, expectation(f), Command([SIMPL, str(f)]), peers(f)) for f in files], repeat)
    typed = [f for f in files if f.suffix == ".scm"]
    rows = [(f.name, expectation(f), Command([SIMPL, "--lang", "scheme3110"], input=f), peers(f)) for f in typed]
    compare("Scheme3110 through the REPL", names, rows, repeat)


def calculus(_scratch: Path, repeat: int) -> None:
    print("\nλ-calculus\n", flush=True)
    command = ["cargo", "run", "--quiet", "--release", "--package", "simpl-bench-calculus", "--", str(repeat)]
    subprocess.run(command, cwd=HERE.parent, check=True)


def long_program(lines: int) -> str:
    """One small function a line, each using the two before it."""
    definitions = "".join(
        f"let f{i} = fn x => if x < 1 then {i % 7} else f{max(i - 1, 0)} (x - 1) + f{max(i - 2, 0)} (x / 2) in\n"
        for i in range(1, lines)
    )
    return f"let f0 = fn x => x in\n{definitions}f{lines - 1} 1 * 0\n{'end ' * lines}"


def scaling(scratch: Path, repeat: int) -> None:
    require()
    build = "(rec f => fn n => fn l => if n = 0 then l else f (n - 1) ((n, n) :: l))"
    kinds: list[tuple[str, int, Callable[[int], str]]] = [
        ("recursion depth", 2_000_000, lambda n: f"(rec f => fn n => if n = 0 then nil else 0 :: f (n - 1)) {n} = nil"),
        ("live data", 1_000_000, lambda n: f"{build} {n} nil = nil"),
        ("program length", 10_000, lambda n: f"{long_program(n)} <> 0"),
    ]
    print("\nScaling\n\n| What grows | From | Time | At ten times that | Ratio |\n|---|---|---|---|---|")
    for name, size, program in kinds:
        small, large = (Command([SIMPL, str(scratch / f"{n}.spl")]) for n in (size, 10 * size))
        for n in (size, 10 * size):
            (scratch / f"{n}.spl").write_text(program(n))
        race([small, large], "false", repeat)
        print(f"| {name} | {size:,} | {small.seconds:.2f} s | {large.seconds:.2f} s | {large.seconds / small.seconds:.1f} |")

    (scratch / "empty.rs").write_text("fn main() {}")
    subprocess.run(["rustc", "-O", "empty.rs"], cwd=scratch, check=True)
    samples: list[list[float]] = [[], []]
    for _ in range(100 * repeat):
        for words, times in zip(([SIMPL, "-e", "1"], [str(scratch / "empty")]), samples):
            started = time.perf_counter()
            subprocess.run(words, stdout=subprocess.DEVNULL, check=True)
            times.append(time.perf_counter() - started)
    ours, empty = (sorted(times)[len(times) // 2] for times in samples)
    print(f"\n`simpl -e 1` takes {ours * 1e3:.2f} ms, {ours / empty:.2f} times an empty Rust program (medians).")


def web(_scratch: Path, repeat: int) -> None:
    require()
    subprocess.run([HERE.parent / "web" / "build"], check=True)
    module, programs = str(HERE.parent / "web" / "test" / "simpl"), sorted((HERE / "simpl").glob("*.spl"))
    rows = [(path.stem, expectation(path), Command([module, str(path)]), {"native": Command([SIMPL, str(path)])}) for path in programs]
    compare("The playground's module in Node.js", ["native"], rows, repeat)


def build() -> None:
    if "SIMPL" not in os.environ:
        subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=HERE.parent, check=True)


def main() -> None:
    suites: dict[str, Callable[[Path, int], None]] = {s.__name__: s for s in (simpl, more, heldout, scheme, calculus, scaling, web)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeat", type=int, default=5)
    parser.add_argument("suites", nargs="*")
    arguments = parser.parse_args()
    if arguments.repeat < 1 or not set(arguments.suites) <= set(suites):
        parser.error(f"--repeat must be at least 1, and the suites are: {', '.join(suites)}")
    build()
    for name in arguments.suites or suites:
        with tempfile.TemporaryDirectory() as scratch:
            suites[name](Path(scratch), arguments.repeat)


if __name__ == "__main__":
    main()
