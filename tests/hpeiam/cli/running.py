import json
import shlex

import pytest
from typer.testing import CliRunner

from hpeiam._cli import app

WEEKLY = [14, 12, 9, 8, 6, 4, 3, 2, 1, 1, 0, 1]


def run(line, **options):
    return CliRunner().invoke(app, shlex.split(line), **options)


def as_json(line, exit_code=0):
    outcome = run(f"{line} --json")
    assert outcome.exit_code == exit_code, outcome.output
    return json.loads(outcome.stdout, parse_constant=pytest.fail)
