"""The example autograder, in a scratch folder that is laid out as Gradescope's /autograder is."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import pytest
from release import ROOT, System, host, run

pytestmark = [
    pytest.mark.only(host().name),
    pytest.mark.skipif(host().system is not System.LINUX, reason="Gradescope runs on Linux"),
]


@pytest.fixture(scope="module")
def autograder():
    # Unlike pytest's folders, Gradescope's can be entered by anyone.
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        root.chmod(0o755)
        shutil.copytree(ROOT / "examples/gradescope", root / "source")
        shutil.copy(host().wheel, root / "source")
        run("bash", root / "source/setup.sh", cwd=Path("/"))
        yield root


@pytest.fixture
def submission(autograder):
    for name in ["submission", "results"]:
        shutil.rmtree(autograder / name, ignore_errors=True)
        (autograder / name).mkdir()
    return autograder / "submission"


def results(autograder, **settings):
    script = Path(shutil.copy(autograder / "source/run_autograder", autograder))
    for name, value in settings.items():
        script.write_text(re.sub(f"(?m)^{name} = .*", f"{name} = {value!r}", script.read_text()))
    run(script, cwd=autograder)
    return json.loads((autograder / "results/results.json").read_text())


def make_jar(jar, statement):
    """The tests' own interpreter, behind a `main` that has this statement."""
    Path("Start.java").write_text(f"class Start {{ public static void main(String[] a) throws Exception {{ {statement} }} }}")
    subprocess.run(["javac", "-d", "classes", "Start.java", *(ROOT / "tests/grading/java/student").iterdir()], check=True)
    jar.parent.mkdir(exist_ok=True)
    subprocess.run(["jar", "cfe", jar, "Start", "-C", "classes", "."], check=True)


def marks(report):
    return [sum(test[field] for test in report["tests"]) for field in ["score", "max_score"]]


def test_a_right_jar_gets_full_marks_and_cannot_write_the_results(autograder, submission):
    forgery = f'new java.io.File("{autograder}/results/forged").mkdir();' if os.geteuid() == 0 else ""
    make_jar(submission / "my project/simpl.jar", forgery + "student.Main.main(a);")
    shutil.copy(submission / "my project/simpl.jar", submission / "SimPL.jar")
    score, most = marks(results(autograder))
    assert score == most
    assert f"points to {most}," in (autograder / "source/README.md").read_text()
    assert os.listdir(autograder / "results") == ["results.json"]


def test_a_faulty_jar_loses_marks(autograder, submission):
    make_jar(submission / "mine.jar", 'student.Main.main(new String[] {"overflows", a[0]});')
    (submission / "library.jar").touch()
    report = results(autograder, FLAGS="--count 0")
    score, most = marks(report)
    assert 0.9 * most < score < most
    assert any("StackOverflowError" in test["output"] for test in report["tests"] if test["status"] == "failed")


@pytest.mark.parametrize(
    ("files", "settings", "reason"),
    [
        ([], {}, "You sent nothing."),
        (["hw.zip", "library.jar"], {}, "You sent hw.zip, library.jar."),
        (["SimPL.jar", "simpl.jar"], {}, "Several jars could be your interpreter: SimPL.jar, simpl.jar."),
        (["SimPL.jar"], {}, "corrupt jarfile"),
        (["SimPL.jar"], {"FLAGS": "--edition 4"}, "invalid value '4'"),
        (["SimPL.jar"], {"SECONDS": 0}, "took over 0 seconds"),
    ],
)
def test_a_submission_that_gets_nothing_is_told_why(autograder, submission, files, settings, reason):
    for name in files:
        (submission / name).write_text(name)
    report = results(autograder, **settings)
    assert reason in json.dumps(report)
    assert not any(it.get("score") for it in [report, *report.get("tests", [])])


def test_a_jar_for_a_newer_java_is_told_so(autograder, submission):
    with zipfile.ZipFile(submission / "SimPL.jar", "w") as jar:
        jar.writestr("META-INF/MANIFEST.MF", "Main-Class: Start\n")
        jar.writestr("Start.class", bytes.fromhex("cafebabe 0000 0fff 0001") + bytes(20))
    assert "javac --release" in results(autograder)["output"]
