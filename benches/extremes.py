#!/usr/bin/env python3
"""Runs huge and deep programs with 256 KiB of stack and 4 GiB of address space.

usage: benches/extremes.py [WORD...]      only the cases whose names have one of the words

It checks each outcome, and reports the time and the peak memory. Only a wrong outcome fails it.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from run import SIMPL, build

CONFINED = 'ulimit -s 256; ulimit -v 4194304; exec time -o "$0" -f %M "$@"'
DEEP, LONG, WIDE = 200_000, 1_000_000, 5_000


@dataclass
class Case:
    name: str
    text: str
    outcome: str  # The last line of the output, or for a refusal, words of its message.
    extension: str = "spl"
    flags: str = ""


def nest(opening: str, core: str, closing: str, levels: int) -> str:
    return opening * levels + core + closing * levels


def doubling(step: str, levels: int, start: str, last: str) -> str:
    return f"let x = {start} in " + nest(f"let x = {step} in ", last, " end", levels) + " end"


def simpl_sizes() -> Iterator[Case]:
    yield Case("nested parentheses", nest("(", "1", ")", DEEP), "1")
    yield Case("nested let", doubling("x + 1", DEEP, "0", "x"), str(DEEP))
    yield Case("let in let's value", nest("let x = ", "1", " in x end", DEEP), "1")
    chain = "".join(f"if !x = {i} then {i} else " for i in range(DEEP))
    yield Case("else if", f"let x = ref 0 in (while !x < {DEEP - 1} do x := !x + 1); {chain} 0 end", str(DEEP - 1))
    yield Case("nested fn", nest("fn x => ", "x", "", DEEP), "fun")
    yield Case("nested calls", "let f = rec f => fn x => if x < 0 then f 0 else x + 1 in " + nest("f (", "0", ")", DEEP) + " end", str(DEEP))
    yield Case("items joined by ::", "1 :: " * LONG + "nil", f"list@{LONG}")
    yield Case("items joined by +", "1 + " * LONG + "0", str(LONG))
    yield Case("items joined by ;", "let r = ref 0 in " + "r := !r + 1; " * (LONG // 2) + "(); " * (LONG // 2) + "!r end", str(LONG // 2))
    yield Case("lazy items joined by ::", "1 :: " * DEEP + "nil", f"list@{DEEP}", flags="--lazy")
    yield Case("nested comments", nest("(*", "", "*)", LONG) + "1", "1")
    opaque = "let f = rec f => fn n => if n < 0 then f 0 + 1 else n in "
    bound = opaque + "".join(f"let v{i} = f {i} in " for i in range(WIDE))
    total, ends, expected = " + ".join(f"v{i}" for i in range(WIDE)), " end" * (WIDE + 1), str(WIDE * (WIDE - 1) // 2)
    yield Case("variables live at once", bound + total + ends, expected)
    yield Case("variables in one closure", f"{bound} (rec g => fn n => if n = 0 then {total} else g (n - 1) + 0) 1{ends}", expected)
    call = "let r = ref (fn a => fn k => k a) in (while f 0 > 0 do r := (fn a => fn k => k 0)); "
    callbacks = "".join(f"!r {i} (fn v{i} => " for i in range(WIDE))
    small = "--max-memory 200M"
    yield Case("nested callbacks", f"{opaque}{call}{callbacks}{total}{')' * WIDE} end end", expected, flags=small)
    one_each = "".join(f"v{i} + !r 0 (fn u => " for i in range(WIDE))
    yield Case("callbacks that use one each", f"{opaque}{call}{callbacks}{one_each}0{'))' * WIDE} end end", expected, flags=small)
    yield Case("a stream of variables", f"{bound} stake {WIDE} (rec s => {total.replace('+', ':::')} ::: s){ends}", f"list@{WIDE}", flags=small)
    yield Case("lazy variables", f"{bound} {total.replace('+', '::')} :: nil{ends}", f"list@{WIDE}", flags=f"--lazy {small}")
    params, args = "".join(f"fn v{i} => " for i in range(WIDE)), " ".join(map(str, range(WIDE)))
    yield Case("curried parameters", f"{opaque} let g = ref ({params}{total}) in (while f 0 > 0 do g := !g); !g {args} end end", expected, flags=small)
    group = " and ".join(f"v{i} = fn n => if n = 0 then f {i} else 1 + v{(i + 1) % WIDE} (n - 1)" for i in range(WIDE))
    yield Case("a recursive group", f"{opaque} let rec {group} in v0 {WIDE} end end", str(WIDE), flags=small)
    loops = "".join(f"let v{i} = ref 0 in while !v{i} < 1 do (v{i} := 1; " for i in range(WIDE))
    yield Case("nested loops", f"{loops}(){') end' * WIDE}", "unit", flags=small)
    pairs = nest("(", "1", ", 2)", 20_000)
    yield Case("nested pairs", pairs, "pair@" * 20_000 + "1" + "@2" * 20_000)
    yield Case("nested pairs compared", f"{pairs} = {pairs}", "true")


def other_sizes() -> Iterator[Case]:
    data = nest("(", "a", ")", DEEP)
    yield Case("Scheme3110 data", f"(equal? '{data} '{data})", "#t", "scm")
    yield Case("Scheme3110 data printed", f"'{data}", data, "scm")
    yield Case("Scheme3110 calls", nest("(+ 1 ", "0", ")", DEEP), str(DEEP), "scm")
    yield Case("Scheme3110 let", "(let ((x 0)) " + nest("(let ((x (+ x 1))) ", "x", ")", DEEP) + ")", str(DEEP), "scm")
    yield Case("Scheme3110 arguments", "(+" + " 1" * LONG + ")", str(LONG), "scm")
    loop = "(define f (lambda (n) (if (equal? n 0) 0 (eval (cons 'f (cons (+ n -1) '())))))) (f 200000)"
    yield Case("Scheme3110 loop through eval", loop, "0", "scm", "--max-memory 16M")
    yield Case("MP5 data", f"(eq? '{data} `{data})", "t", "mp5")
    yield Case("MP5 calls", nest("(+ 1 ", "0", ")", DEEP), str(DEEP), "mp5")
    yield Case("MP5 arguments", "(+" + " 1" * LONG + ")", str(LONG), "mp5")
    loop = "(define f (n) (cond ((= n 0) 0 't (eval `(f ,(- n 1)))))) (f 200000)"
    yield Case("MP5 loop through eval", loop, "0", "mp5", "--max-memory 16M")
    lambdas, names = "".join(f"((car (list (lambda (k) (k 1)))) (lambda (v{i}) " for i in range(WIDE)), " ".join(f"v{i}" for i in range(WIDE))
    yield Case("MP5 callbacks", f"{lambdas}(+ {names}){'))' * WIDE}", str(WIDE), "mp5", "--max-memory 200M")
    binders = nest("\\x.", "x", "", DEEP)
    yield Case("λ binders", f"normalize lam {binders};", f"val it = lam {binders}", "lam")
    yield Case("λ redexes", "reduce lam " + nest("(\\x.x) (", "y", ")", DEEP) + ";", "val it = lam y", "lam")
    yield Case("SKI redexes", "normalize ski " + nest("I (", "y", ")", DEEP) + ";", "val it = ski y", "lam")
    yield Case("Dyn sum", "normalize dyn 0" + " + 1" * LONG + ";", f"val it = dyn {LONG}", "lam")


def refusals() -> Iterator[Case]:
    yield Case("nesting", nest("(", "1", ")", LONG), "nesting limit")
    yield Case("source size", "1" + " " * (64 << 20), "source size limit")
    yield Case("types that double", doubling("fn y => x (x y)", 40, "fn y => (y, y)", "1"), "type size limit")
    yield Case("a shared value printed", doubling("(x, x)", 100, "1", "x"), "output size limit")
    yield Case("a shared value printed lazily", doubling("(x, x)", 100, "1", "x"), "output size limit", flags="--lazy")
    yield Case("an integer squared", "let r = ref 3 in while true do r := !r * !r end", "integer size limit")
    yield Case("endless recursion", "(rec f => fn x => 1 + f x) 0", "memory limit")
    yield Case("endless list", "let r = ref nil in while true do r := 1 :: !r end", "memory limit")
    yield Case("more than the system has", "(rec f => fn x => 1 + f x) 0", "refused more memory", flags="--max-memory 64G")
    yield Case("a macro without end", "(defmacro m (x) `(+ 1 (m ,x))) (m 1)", "memory limit", "mp5", "--max-memory 64M")
    yield Case("a term without end", "normalize lam (\\x.x x x) (\\x.x x x);", "memory limit", "lam", "--max-memory 256M")


def passes(case: Case, is_refusal: bool, scratch: Path) -> bool:
    program, peak = scratch / f"case.{case.extension}", scratch / "peak"
    program.write_text(case.text, encoding="utf-8")
    command: list[str | Path] = ["bash", "-c", CONFINED, peak, SIMPL, program, "--timeout", "120", *case.flags.split()]
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds, last = time.perf_counter() - started, done.stdout.rstrip().rpartition("\n")[2]
    if is_refusal:
        is_right = (done.returncode, last) == (1, "runtime error") and case.outcome in done.stderr
    else:
        is_right = (done.returncode, last) == (0, case.outcome)
    verdict = "ok" if is_right else f"FAILED with status {done.returncode}: {last[:40]} {done.stderr[:200]}"
    print(f"{case.name:32}{seconds:6.2f} s{int(peak.read_text().split()[-1]) // 1024:6} MiB  {verdict}", flush=True)
    return is_right


def main() -> None:
    build()
    cases = ((case, group is refusals) for group in (simpl_sizes, other_sizes, refusals) for case in group())
    with tempfile.TemporaryDirectory() as scratch:
        results = [
            passes(case, is_refusal, Path(scratch))
            for case, is_refusal in cases
            if any(word in case.name for word in sys.argv[1:] or [""])
        ]
    print(f"{sum(results)} passed, {len(results) - sum(results)} failed")
    sys.exit(0 if results and all(results) else 1)


if __name__ == "__main__":
    main()
