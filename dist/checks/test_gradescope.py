"""The example autograder, in a scratch folder that is laid out as Gradescope's /autograder is."""

import json
import shutil
import subprocess
import tempfile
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
        shutil.copy(root / "source/run_autograder", root)
        run("bash", root / "source/setup.sh", cwd=Path("/"))
        yield root


@pytest.fixture
def submission(autograder):
    for name in ["submission", "results"]:
        shutil.rmtree(autograder / name, ignore_errors=True)
        (autograder / name).mkdir()
    return autograder / "submission"


def results(autograder):
    run(autograder / "run_autograder", cwd=autograder)
    return json.loads((autograder / "results/results.json").read_text())


def make_jar(jar, statement):
    """The tests' own interpreter, behind a `main` that has this statement."""
    Path("Start.java").write_text(f"class Start {{ public static void main(String[] a) throws Exception {{ {statement} }} }}")
    subprocess.run(["javac", "-d", "classes", "Start.java", *(ROOT / "tests/grading/java/student").iterdir()], check=True)
    jar.parent.mkdir(exist_ok=True)
    subprocess.run(["jar", "cfe", jar, "Start", "-C", "classes", "."], check=True)


def marks(report):
    return [sum(test[field] for test in report["tests"]) for field in ["score", "max_score"]]


def test_a_right_jar_gets_full_marks_among_other_files(autograder, submission):
    make_jar(submission / "my project/simpl.jar", "student.Main.main(a);")
    (submission / "my project/junit.jar").touch()
    score, most = marks(results(autograder))
    assert score == most > 700


def test_a_faulty_jar_loses_marks(autograder, submission):
    make_jar(submission / "mine.jar", 'student.Main.main(new String[] {"overflows", a[0]});')
    report = results(autograder)
    score, most = marks(report)
    assert 0.9 * most < score < most
    assert any("StackOverflowError" in test["output"] for test in report["tests"] if test["status"] == "failed")


@pytest.mark.parametrize(("jars", "reason"), [([], "no .jar"), (["a", "b"], "several .jar"), (["a"], "corrupt jarfile")])
def test_a_submission_that_cannot_be_run_is_told_why(autograder, submission, jars, reason):
    for name in jars:
        (submission / f"{name}.jar").write_text("not a jar")
    report = results(autograder)
    assert reason in json.dumps(report)
    assert not any(it.get("score") for it in [report, *report.get("tests", [])])
