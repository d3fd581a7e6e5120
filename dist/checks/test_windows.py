"""What a user of Windows expects."""

import json
import subprocess
from pathlib import Path

import pexpect
import psutil
import pytest
from installation import wait_until

pytestmark = pytest.mark.only("windows-x86_64")


def write_batch(simpl, name, *lines):
    """In the lines, `simpl` is the command."""
    folder = f"set PATH={simpl.path(simpl.command.parent)};%PATH%"
    Path(name).write_text("\n".join(["@echo off", folder, *lines, ""]), encoding="utf-8", newline="\r\n")


def command_prompt(simpl, *lines):
    write_batch(simpl, "lines.bat", *lines)
    return [*simpl.words[:-1], "cmd", "/c", "lines.bat"]


def run_lines(simpl, *lines):
    done = subprocess.run(command_prompt(simpl, *lines), env=simpl.environment, capture_output=True, check=False)
    return (done.stdout + done.stderr).decode()


@pytest.fixture
def hung(simpl, scratch):
    """Makes `hang.bat`, whose own child hangs on `loop.spl`. Gives a function that finds such children."""
    Path("loop.spl").write_text("while true do () (* ==> unit *)")
    write_batch(simpl, "hang.bat", "simpl --max-memory 77M %1")

    def find():
        return [it for it in psutil.process_iter(["cmdline"]) if "77M" in (it.info["cmdline"] or [])]

    yield find
    for process in find():
        process.kill()


def test_patterns_are_expanded(simpl):
    Path("hw[1]").mkdir()
    files = [Path("hw[1]", name) for name in ["a.spl", "B.SPL", "c.txt"]]
    for file in files:
        file.write_text("1+2")
    simpl.run("fmt", simpl.path("hw[1]") + "\\*.spl")
    assert [it.read_text() for it in files] == ["1 + 2\n", "1 + 2\n", "1+2"]
    assert simpl.run("hw[1]/?.txt").stdout == "3\n"
    assert "no file matches *.spl" in simpl.run("fmt", "*.spl", status=2).stderr


def test_a_program_is_no_pattern(simpl):
    Path("2 and 3").touch()
    assert simpl.run("-e", "2*3").stdout == "6\n"


@pytest.mark.parametrize("program", ["1 + 2", "1+2", "fn f => f"])
def test_single_quotes_get_a_hint(simpl, program):
    assert 'quote a text with "' in run_lines(simpl, f"simpl -e '{program}'")


def test_a_file_that_another_program_holds_stays_whole(simpl):
    Path("a.spl").write_text("1+2")
    assert "cannot replace a.spl" in run_lines(simpl, "simpl fmt a.spl 3>>a.spl")
    assert Path("a.spl").read_text() == "1+2"
    assert sorted(it.name for it in Path().iterdir()) == ["a.spl", "lines.bat"]


@pytest.mark.parametrize("name", ["run.bat", "run", ".\\run.bat"])
def test_a_batch_file_is_an_interpreter_and_its_answer_ends_in_crlf(simpl, name):
    Path("my tests").mkdir()
    Path("my tests/a & b.spl").write_text("6 * 7 (* ==> 42 *)")
    write_batch(simpl, "run.bat", 'for /f %%a in (\'simpl "%~1"\') do echo %%a')
    assert simpl.run("test", "my tests", "--", name).stdout.endswith("1 passed, 0 failed\n")


def test_a_jar_is_no_command(simpl):
    Path("a.jar").write_bytes(b"PK")
    assert "java -jar" in simpl.run("grade", "--", ".\\a.jar", status=2).stderr


def test_a_file_that_is_loaded_by_a_path_with_no_drive_is_left_alone(simpl):
    library = "val x = lam y; (* ==> val x = lam y *)\n"
    Path("library.txt").write_text(library)
    rooted = simpl.path("library.txt")[2:].replace("\\", "/")
    Path("a.lam").write_text(f'load "{rooted}"; (* ==> Ok *)\n')
    write_batch(simpl, "run.bat", "echo Ok")
    simpl.run("test", "a.lam", "--", "run.bat")
    assert Path("library.txt").read_text() == library


def test_the_children_of_a_hung_interpreter_are_killed(simpl, hung):
    process = simpl.start("test", "--json", "--timeout", "5", "loop.spl", "--", "hang.bat")
    wait_until(hung)
    assert json.loads(simpl.finish(process, status=1).stdout)["failed"] == 1
    wait_until(lambda: not hung())


def test_they_are_killed_when_simpl_is(simpl, hung):
    with simpl.start("test", "--timeout", "600", "loop.spl", "--", "hang.bat") as process:
        wait_until(hung)
        process.kill()
    wait_until(lambda: not hung())


def test_they_are_killed_by_ctrl_c(simpl, hung):
    terminal = simpl.on_terminal(*simpl.words, "test", "--timeout", "600", "loop.spl", "--", "hang.bat")
    wait_until(hung)
    terminal.sendintr()
    terminal.expect("stopped")
    terminal.expect(pexpect.EOF)
    wait_until(lambda: not hung())


def test_ctrl_c_stops_a_program_and_says_where(simpl):
    terminal = simpl.on_terminal(*simpl.words, "-e", "print (6 * 7); while true do ()")
    terminal.expect("42")
    terminal.sendintr()
    terminal.expect("interrupted")
    terminal.expect(pexpect.EOF)


def test_a_console_that_is_not_utf_8_shows_every_character(simpl):
    terminal = simpl.on_terminal(*command_prompt(simpl, "chcp 437", 'simpl explain types -e "1"'))
    terminal.expect("⊢")
    terminal.expect(pexpect.EOF)
