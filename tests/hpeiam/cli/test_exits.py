"""Exit code 1 means "not met" and nothing else."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import hpeiam
from hpeiam._cli import commands, main
from tests.hpeiam.cli.running import run

GATE = "gate ds1 --model goel-okumoto --iterations 0 --horizon 4 --max-failures"
MET = f"{GATE} 999"
ROOT = Path(hpeiam.__file__).parents[1]


def spawn(line, **streams):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "hpeiam", *line.split()]
    return subprocess.run(command, env=environment, text=True, **{"stderr": subprocess.PIPE} | streams)


def test_not_met_is_1():
    assert spawn(f"{GATE} 0", stdout=subprocess.PIPE).returncode == 1


@pytest.mark.parametrize("line", [MET, "gate --help"])
def test_a_closed_pipe_is_an_error(line):
    reading, writing = os.pipe()
    os.close(reading)
    outcome = spawn(line, stdout=writing)
    os.close(writing)
    assert outcome.returncode == 2
    assert "Traceback" not in outcome.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
@pytest.mark.parametrize(("line", "stream"), [(f"{MET} --json", "stdout"), (MET, "stderr")])
def test_a_full_disk_is_an_error(line, stream):
    with Path("/dev/full").open("w") as full:
        assert spawn(line, **{"stdout": subprocess.PIPE, stream: full}).returncode == 2


def test_a_broken_library_is_an_error():
    Path("pandas.py").write_text("raise ImportError('built for another numpy')")
    outcome = spawn(MET)
    assert outcome.returncode == 2
    assert "built for another numpy" in outcome.stderr


@pytest.mark.parametrize(
    ("trouble", "code"),
    [
        (KeyboardInterrupt, 130),
        (MemoryError, 2),
        (EOFError, 2),
        (SystemExit(1), 2),
        (SystemExit(0), 2),
        (typer.Abort, 2),
    ],
)
@pytest.mark.parametrize("place", ["hpeiam._result.fitting.judge", "hpeiam._cli.commands.show"])
def test_whatever_stops_a_command_is_no_verdict(monkeypatch, place, trouble, code):
    def stop(*arguments, **options):
        raise trouble

    monkeypatch.setattr(place, stop)
    outcome = run(MET)
    assert outcome.exit_code == code
    assert outcome.stderr.startswith("Error: ")


def test_clicks_own_abort_is_an_error(monkeypatch):
    monkeypatch.setattr(commands, "app_for", lambda first: lambda prog_name: sys.exit(1))
    monkeypatch.setattr("gc.freeze", lambda: None)
    with pytest.raises(SystemExit) as stop:
        main()
    assert stop.value.code == 2


def test_a_failed_export_is_an_error_though_the_gate_is_not_met():
    assert run(f"{GATE} 0 --export no/such/gate.csv").exit_code == 2
