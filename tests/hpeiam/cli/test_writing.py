"""No output takes an input's place, and no pass outlives a run that failed."""

import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import hpeiam
from hpeiam._cli import gating
from tests.hpeiam.cli.running import run

PROJECT = 'data = "tracked.csv"\n[[gate]]\nhorizon = 0\nmax-open = 500\n'
SUMMARIES = "--junit gates.xml --markdown=gates.md"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "gate --markdown tracked.csv",
        "gate --junit link.xml",
        "gate --markdown hard.md",
        "gate --export ./sub/../tracked.csv",
        "gate bugs.csv --config hpeiam.toml --export tracked.csv",
        "gate --markdown hpeiam.toml",
        "gate --config other.toml --junit other.toml",
        "gate tracked.csv --horizon 0 --max-open 5 --junit hpeiam.toml",
        "gate --horizon 0 --max-open 5 --config broken.toml --markdown tracked.csv",
        "gate --markdown tracked.csv --no-such-flag",
        "forecast . --export bugs.csv",
        "forecast bugs.csv --save bugs.csv",
        "forecast bugs.csv --model mine.py:curve --save mine.py",
        "forecast bugs.csv --corrector own.json --save own.json",
        "forecast bugs.csv --save new.csv --export new.csv",
        "report -o tracked.csv",
        "inspect bugs.csv --export bugs.csv",
        "init bugs.csv -o bugs.csv --force",
        "train bugs.csv --start own.json -o own.json",
    ],
)
def test_no_output_replaces_an_input_or_the_project_file(line):
    for name, text in {"hpeiam.toml": PROJECT, "other.toml": PROJECT, "broken.toml": f"{PROJECT}x ="}.items():
        Path(name).write_text(text)
    hpeiam.Corrector.shipped().save("own.json")
    Path("sub").mkdir()
    Path("link.xml").symlink_to("tracked.csv")
    Path("hard.md").hardlink_to("tracked.csv")
    before = contents()
    assert run(line).exit_code == 2
    assert contents() == before


def test_a_summary_named_in_the_place_of_the_data_is_kept():
    before = contents()
    assert run("gate --markdown tracked.csv --horizon 0 --max-open 0").exit_code == 2
    assert contents() == before


def command(*arguments, **options):
    environment = os.environ | {"PYTHONPATH": str(Path(hpeiam.__file__).parents[1])}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, **options)


def test_a_file_on_standard_input_is_an_input():
    before = contents()
    with Path("bugs.csv").open() as file:
        outcome = command("-m", "hpeiam", "inspect", "-", "--export", "bugs.csv", stdin=file)
    assert (outcome.returncode, contents()) == (2, before)


def summaries_pass():
    as_xml = ElementTree.parse("gates.xml").find(".//error") is None
    assert as_xml == Path("gates.md").read_text("utf-8").startswith("## Release gates: met")
    return as_xml


@pytest.fixture
def passed():
    Path("hpeiam.toml").write_text(PROJECT)
    assert run(f"gate {SUMMARIES}").exit_code == 0
    assert summaries_pass()


@pytest.mark.parametrize(
    "line",
    ["gate --max-open many", "gate --no-such-flag", "gaet", "gate --config none.toml", "gate --export table.docx"],
)
def test_a_failed_run_withdraws_the_earlier_pass(passed, line):
    assert run(f"{line} {SUMMARIES}").exit_code == 2
    assert not summaries_pass()


def test_so_does_an_interrupted_one(passed, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(gating, "check", interrupt)
    assert run(f"gate {SUMMARIES}").exit_code == 130
    assert not summaries_pass()


def test_and_one_whose_libraries_do_not_load(passed):
    broken = "import sys; sys.modules['pandas'] = None; from hpeiam._cli import main; main()"
    assert command("-c", broken, "gate", *SUMMARIES.split()).returncode == 2
    assert not summaries_pass()


def test_asking_for_help_is_no_run(passed):
    assert run(f"gate {SUMMARIES} --help").exit_code == 0
    assert summaries_pass()
