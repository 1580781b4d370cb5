"""The tutorial's CI step, run against a stand-in for `gh` that serves its pages through jq, as `--jq` does."""

import json
import os
import re
import shutil
import subprocess
import sys
import textwrap
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
WEEKLY = [round(230 * 0.8**week) for week in range(24)]


def issues():
    start = datetime.now(UTC) - timedelta(weeks=len(WEEKLY), days=1)
    moments = [start + timedelta(weeks=week + n / found) for week, found in enumerate(WEEKLY) for n in range(found)]
    for number, moment in enumerate(moments):
        closed = number % 3 > 0
        issue = {"number": 2 * number, "title": "x", "state": "closed" if closed else "open", "state_reason": None}
        issue |= {
            "created_at": f"{moment:%FT%TZ}",
            "closed_at": f"{moment + timedelta(hours=9):%FT%TZ}" if closed else None,
        }
        yield from (issue, issue | {"number": 2 * number + 1, "pull_request": {"url": "x"}})


@pytest.mark.skipif(not (shutil.which("jq") and sys.platform == "linux"), reason="needs jq and GNU date")
def test_the_recipe_counts_every_bug_past_the_thousandth():
    rows = list(issues())[::-1]
    Path("pages.json").write_text("".join(json.dumps(rows[n : n + 100]) for n in range(0, len(rows), 100)))
    step = re.search(r"run: \|\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.DOTALL)[1]
    script = f"""
        gh() {{ [ "$1 $2 $4" = "api --paginate --jq" ] && jq -c "$5" pages.json; }}
        hpeiam() {{ "{sys.executable}" -m hpeiam "$@" --json; }}
    """
    command = ["bash", "-ec", script + textwrap.dedent(step)]
    outcome = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(ROOT)}, capture_output=True, text=True)
    assert outcome.returncode in (0, 1), outcome.stderr + outcome.stdout[-800:]
    document = json.loads(outcome.stdout)
    assert document["data"]["total"] == sum(WEEKLY) > 1000
    assert document["data"]["open"] == len(range(0, sum(WEEKLY), 3))
    assert document["doubts"] == []
