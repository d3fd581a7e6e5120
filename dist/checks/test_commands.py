"""Each command of an unpacked simpl, on every platform that can be run."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from installation import PATIENCE
from release import ROOT, VERSION, host, scripts_of

CONFORMANCE = ROOT.parent / "shared/conformance"
SUITES = ["simpl-public", "simpl-rules", "simpl-extensions", "scheme3110", "mp5", "calculus"]


def test_version(simpl):
    assert simpl.run("--version").stdout == f"simpl {VERSION}\n"


@pytest.mark.skipif(not CONFORMANCE.is_dir(), reason="the conformance suites are kept apart from the repository")
@pytest.mark.parametrize("suite", SUITES)
def test_conformance(simpl, suite, scratch):
    command = simpl.command
    if len(simpl.words) > 1:
        command = scratch / "simpl"
        command.write_text(f'#!/bin/sh\nexec {shlex.join(simpl.words)} "$@"\n')
        command.chmod(0o755)
    subprocess.run([sys.executable, CONFORMANCE / "run", command, suite], env=simpl.environment, check=True)


def test_the_examples_pass(simpl, unpacked):
    assert simpl.run("test", simpl.path(unpacked / "examples")).stdout.endswith(" passed, 0 failed\n")


@pytest.mark.parametrize("folder", sorted(it.name for it in (ROOT / "tests/programs").iterdir()))
def test_programs(simpl, folder):
    shutil.copytree(ROOT / "tests/programs" / folder, "programs")
    flags = [] if folder == "default" else f"--{folder.replace('-', ' ')}".split()
    assert simpl.run("test", "--timeout", str(PATIENCE), *flags, "programs").stdout.endswith(" passed, 0 failed\n")


def test_nesting_gets_more_stack(simpl):
    assert simpl.run("-", input="(1 + " * 50_000 + "0" + ")" * 50_000).stdout == "50000\n"


def test_limits(simpl):
    assert "time limit" in simpl.run("--timeout", "0.5", "-e", "while true do ()", status=1).stderr
    assert "memory limit" in simpl.run("--max-memory", "20M", "-e", "(rec f => fn n => 1 + f (n + 1)) 0", status=1).stderr


def test_fmt_keeps_the_encoding_and_the_line_ends(simpl):
    file = Path("作业 1.spl")
    file.write_bytes("(* 加法 *)\r\n1+2\r\n".encode("utf-16"))
    simpl.run("fmt", file)
    assert file.read_bytes() == "(* 加法 *)\r\n1 + 2\r\n".encode("utf-16")
    assert list(Path().iterdir()) == [file]


def test_fix(simpl):
    Path("a.spl").write_text("let x = 1 in x + 1")
    simpl.run("fix", simpl.path("a.spl"))
    assert simpl.run("a.spl").stdout == "2\n"


def test_a_hidden_txt_is_pointed_out(simpl):
    Path("a.spl.txt").write_text("1")
    assert "but there is a.spl.txt" in simpl.run("a.spl", status=2).stderr


def test_grade_finds_the_one_fault_of_a_lazy_interpreter(simpl):
    words = ["grade", "--json", "--count", "0", "--timeout", str(PATIENCE), "--", *simpl.interpreter, "--lazy"]
    report = json.loads(simpl.run(*words, status=1).stdout)
    assert [it["variation"] for it in report["failures"] if it["required"]] == ["lazy"]
    assert report["passed"] > 500


@pytest.mark.parametrize("folder", ["file:///home/ann/", "file:///c%3A/my%20work/", "file:///C:\\work\\"])
def test_lsp_answers_with_the_address_that_it_was_given(simpl, folder):
    def send(**message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        server.stdin.flush()

    def receive():
        length = int(server.stdout.readline().removeprefix(b"Content-Length:"))
        assert server.stdout.readline() == b"\r\n"
        return json.loads(server.stdout.read(length))

    server, uri = simpl.start("lsp"), folder + "A.SCM"
    send(id=1, method="initialize", params={"capabilities": {}})
    assert receive()["result"]["capabilities"]["hoverProvider"]
    document = {"uri": uri, "languageId": "", "version": 1, "text": "(define x 1)\r\n(if x)\r\n"}
    send(method="textDocument/didOpen", params={"textDocument": document})
    published = receive()["params"]
    assert (published["uri"], [it["range"]["start"]["line"] for it in published["diagnostics"]]) == (uri, [1])
    send(id=2, method="shutdown")
    assert receive()["id"] == 2
    send(method="exit")
    simpl.finish(server)


def test_repl_on_a_pipe(simpl):
    Path("my work").mkdir()
    Path("my work/a.spl").write_text("let x = 2")
    entries = f":load {simpl.path('my work/a.spl')}\r\nx * 3\r\n"
    assert simpl.run(input=entries).stdout == "val x = 2 : int\n6 : int\n"


def test_repl_on_a_terminal_outlives_ctrl_c_and_keeps_its_history(simpl):
    def enter(entry, answer):
        terminal.expect_exact("simpl>")
        terminal.send(entry + "\r")
        terminal.expect(answer)

    terminal = simpl.on_terminal(*simpl.words)
    enter("let x = 6 * 7", "42")
    enter("print (x + 1); while true do ()", "43")
    terminal.sendintr()
    terminal.expect_exact("interrupted")
    enter("x + 2", "44")
    terminal.close(force=True)
    assert "let x = 6 * 7" in (simpl.home / ".simpl_history").read_text()


@pytest.mark.only(host().name)
def test_the_wheel_installs_without_rust(scratch):
    subprocess.run([sys.executable, "-m", "venv", scratch], check=True)
    scripts = scripts_of(scratch)
    bare = {**os.environ, "PATH": str(scripts)}
    subprocess.run([scripts / "pip", "install", "-q", "--no-index", host().wheel], env=bare, check=True)
    assert subprocess.check_output([shutil.which("simpl", path=bare["PATH"]), "-e", "6 * 7"], env=bare) == b"42\n"
