"""The app without its server: choices in, panels and command lines out."""

import ast
import html
import io
import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import hpeiam
import psrgm
from hpeiam._app import analysis as analysis_module
from hpeiam._app.analysis import analyse
from hpeiam._app.commands import Command, commands, quote_for_powershell
from hpeiam._app.controls import Form
from hpeiam._app.downloads import prepare, tables
from hpeiam._app.inputs import Input
from hpeiam._app.panels import PANELS
from hpeiam._app.problems import problem
from hpeiam._cli import app

COUNTS = [14, 9, 17, 8, 11, 5, 9, 4, 6, 2, 5, 1, 3, 2, 1, 2]
HOURS = [4, 2, 6, 3, 5, 2, 6, 3, 5, 2, 6, 2, 5, 4, 3, 6]
WEEKS = 'week,failures,"reviews, all"\n' + "".join(f"{n + 1},{c},{HOURS[n]}\n" for n, c in enumerate(COUNTS))


def fields(**values):
    return {name.replace("facet_", "facet-").replace("mode_", "mode-"): [str(v)] for name, v in values.items()}


def unheard(done, total):
    pass


def text(analysis, panel):
    return html.unescape(re.sub(r"<[^>]*>", "", PANELS[panel].draw(panel, analysis, unheard)))


def run(command, *more):
    outcome = CliRunner().invoke(app, [*shlex.split(command.line)[1:], *more])
    assert outcome.exit_code != 2, outcome.output
    return outcome.stdout


@pytest.fixture
def awkward(export):
    """The example export, with every character that a shell or a page would take for its own."""
    frame = pd.read_csv(export).replace({"Sync": "<b>$(it's)</b> *", "Minor": 'a "b", c!'})
    return Input.uploaded("-it's $HOME.csv", frame.to_csv(index=False).encode())


def assert_reproduced(analysis):
    lines = {command.gives: command for command in commands(analysis)}
    conclusion = text(analysis, "conclusion")
    assert analysis.result.headline(**analysis.choices.forecast) in conclusion
    assert re.search(r"Expect about .*", run(lines["The forecast"]))[0].strip() in conclusion
    if analysis.judged.verdicts is not None:
        assert run(lines["The gate, for CI"]).strip() == analysis.conclusion.lead.worded(psrgm.Setting.as_flag)
    if analysis.demonstration:
        assert json.loads(run(lines["The demonstration chart"], "--json"))["text"] in text(analysis, "demonstration")
    for name, table in tables(analysis).items():
        if command := lines.get(f"The {table.label.lower()}"):
            run(command, "--export", "table.csv")
            assert Path("table.csv").read_bytes() == prepare(analysis, name, "csv", unheard).content, name


def test_the_command_lines_reproduce_a_narrowed_export(awkward, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(awkward.name).write_bytes(awkward.content)
    first = analyse(awkward, {})
    minor = list(first.facets["Priority"]).index('a "b", c!')
    chosen = fields(facet_0=0, facet_1=minor, mode_1="drop", since="2025-03-10", until="2025-06-29", kind="release")
    chosen |= fields(exclude="2025-04-14..2025-04-20\n2025-07-07", horizon_date="2025-07-23", level=80)
    chosen |= fields(max_failures=12, max_open=25, confidence=99.9, trust_data="on")
    chosen |= fields(objective=0.2, objective_as="mtbf", consumer_risk=5, model="delayed-s", iterations=1)
    analysis = analyse(awkward, chosen, first)

    rows = pd.read_csv(io.BytesIO(awkward.content))
    day = pd.to_datetime(rows.Created, format="%d/%b/%y %I:%M %p").dt.normalize()
    kept = (rows["Issue Type"] == "Bug") & (rows.Priority != 'a "b", c!') & day.between("2025-03-10", "2025-06-29")
    assert analysis.data.total == (kept & ~day.between("2025-04-14", "2025-04-20")).sum()
    assert len(commands(analysis)) == 7
    assert "--confidence 0.999 " in commands(analysis)[0].line
    assert_reproduced(analysis)


def test_the_command_lines_reproduce_a_study_of_covariates(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ds1").write_text(WEEKS)  # named as a bundled dataset is
    chosen = fields(
        covariates="reviews, all", head=14, model="goel-okumoto", rank_by="bic", change_point=7, max_failures=9
    )
    analysis = analyse(Input.uploaded("ds1", WEEKS.encode()), chosen | {"plan-reviews, all": ["5.5"]})
    assert analysis.result.fits[0].covariates == ("reviews, all",)
    assert analysis.result.fits[0].plan == {"reviews, all": 5.5}
    assert "Change point" in text(analysis, "grounds")
    assert "more of reviews" in text(analysis, "comparison").replace("units ", "").replace("unit ", "")
    assert_reproduced(analysis)


@pytest.mark.skipif(shutil.which("sh") is None, reason="needs a POSIX shell")
@given(st.lists(st.text(" \t\n'\"\\$`!*?~#&|;<>(){}[]=,-aé"), min_size=1, max_size=4))
def test_a_shell_gets_the_words_back(words):
    line = Command("", ["printf", r"%s\0", *words]).line
    assert subprocess.run(["sh", "-c", line], capture_output=True).stdout.decode().split("\0")[:-1] == words


def test_quoting_for_powershell():
    words = ["--where", "gate", "a,b", "it's $5", "l’an", ""]
    assert list(map(quote_for_powershell, words)) == ["--where", "gate", "'a,b'", "'it''s $5'", "'l’’an'", "''"]


def test_an_earlier_end_sees_nothing_after_it_and_keeps_the_period(export):
    rows = pd.read_csv(export)
    day = pd.to_datetime(rows.Created, format="%d/%b/%y %I:%M %p")
    chosen = fields(until="2025-04-06", horizon=3)
    whole = analyse(Input.uploaded("a.csv", export.read_bytes()), chosen)
    thinned = rows[(day < "2025-04-07") | (rows.index % 2 == 0)]
    other = analyse(Input.uploaded("a.csv", thinned.to_csv(index=False).encode()), chosen)
    assert whole.data.unit == "week"
    assert whole.conclusion.lines == other.conclusion.lines and whole.conclusion.lead == other.conclusion.lead
    assert f"brought {day.between('2025-04-07', '2025-04-28').sum()} failures" in text(whole, "conclusion")


def test_a_new_limit_neither_reads_nor_fits_again(export):
    opened = Input.uploaded("a.csv", export.read_bytes())
    first = analyse(opened, {})
    second = analyse(opened, first.fields | fields(max_failures=0), first)
    assert second.result is first.result and second.conclusion.verdict == "not-met"
    stale = [name for name, panel in PANELS.items() if panel.key(first) != panel.key(second)]
    assert stale == ["conclusion", "grounds", "answers", "take_away"]
    third = analyse(opened, second.fields | fields(kind="test"), second)
    assert third.data is first.data and third.result.kind == "test"


def test_doubts_withhold_the_gate_and_the_demonstration_until_trusted(export):
    rows = pd.read_csv(export).dropna(subset="Resolved").assign(Status="Closed")
    opened, chosen = Input.uploaded("a.csv", rows.to_csv(index=False).encode()), fields(max_failures=900, objective=900)
    doubted = analyse(opened, chosen)
    assert doubted.conclusion.verdict == "cannot-tell"
    assert "Accept" not in text(doubted, "demonstration")
    trusted = analyse(opened, chosen | fields(trust_data="on"), doubted)
    assert trusted.conclusion.verdict == "met"
    assert "Accept" in text(trusted, "demonstration")


def test_a_saved_result_opens_with_the_same_conclusion():
    analysis = analyse(Input("ntds", "dataset"), fields(kind="test", head=20))
    again = analyse(Input.uploaded(*prepare(analysis, "result", "", unheard)), {})
    assert again.conclusion == analysis.conclusion
    with pytest.raises(ValueError, match=r"^Cannot load old\.json"):
        analyse(Input.uploaded("old.json", b'{"format": "hpeiam-result", "version": 1}'), {})


@pytest.mark.parametrize(
    ("chosen", "cause"),
    [
        (fields(confidence=100), "confidence must be a percentage"),
        (fields(confidence="nan"), "confidence must be a percentage"),
        (fields(max_failures="?"), "must be a whole number"),
        (fields(max_failures=-1), "max_failures"),
        (fields(objective=0), "objective is 0"),
        (fields(head=99), "Ask for 1 to"),
        (fields(by=3), "not in this file"),
        (fields(since="2025-01-01"), "cannot be read differently"),
    ],
)
def test_bad_choices_are_named(chosen, cause):
    with pytest.raises(ValueError, match=cause):
        analyse(Input("ds1", "dataset"), chosen)


def test_every_option_that_a_refusal_names_is_offered():
    error = psrgm.DataError("Unclear.", remedy=psrgm.Remedy("Set {shape:events}, or name it with {failures}."))
    offered = problem(error, {}, kept=False, in_controls=False)
    assert re.findall('data-option="(.*)"', offered) == ["shape", "failures"]
    assert '<button value="events">One bug each</button>' in offered


def test_no_model_or_corrector_file_is_taken_from_the_page(tmp_path):
    model = tmp_path / "model.py"
    model.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\ndef m(t, a): return a * t")
    with pytest.raises(ValueError, match="only the models of the catalogue"):
        analyse(Input("ds1", "dataset"), fields(model=f"{model}:m"))
    assert analyse(Input("ds1", "dataset"), fields(corrector=model)).choices.fitting == {}
    assert not (tmp_path / "ran").exists()


def test_users_text_stays_text(export):
    mark = '<i x="1">'
    rows = pd.read_csv(export).replace({"Sync": mark, "Task": f"--where '{mark}'"})
    rows = rows.rename(columns={"Component/s": f"Component {mark}", "Issue key": f"Key {mark}"})
    analysis = analyse(
        Input.uploaded(f"{mark}.csv", rows.to_csv(index=False).encode()), fields(where=f"Priority!={mark}")
    )
    parts = {
        name: PANELS[name].draw(name, analysis, unheard)
        for name in ("understood", "grounds", "components", "take_away")
    }
    parts["controls"] = "".join(Form.of(analysis).render(analysis).values())
    for name, part in parts.items():
        assert "<i " not in part and 'x="1"' not in part and "&lt;i " in part, name


def test_the_app_uses_public_names_only():
    for path in Path(analysis_module.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level < 2 and not re.match(r"hpeiam|psrgm|anfis", node.module), path
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "hpeiam":
                assert node.attr in hpeiam.__all__, path


def test_a_long_export_opens_on_three_months():
    days = pd.date_range("2016-01-04", "2023-12-31", freq="5D")
    rows = pd.DataFrame({"Key": [f"B-{n}" for n in range(len(days))], "Created": days})
    analysis = analyse(Input.uploaded("a.csv", rows.to_csv(index=False).encode()), {})
    assert "in the next 3 months" in text(analysis, "conclusion")
    assert "--horizon 3mo" in commands(analysis)[0].line


def test_the_rows_left_out_name_no_flag_on_the_page_or_in_its_report(export):
    narrowed = fields(since="2025-03-10", until="2025-07-01", exclude="2025-04-14..2025-04-20")
    analysis = analyse(Input.uploaded("export.csv", Path(export).read_bytes()), narrowed)
    for page in (text(analysis, "understood"), prepare(analysis, "report", "csv", unheard).content.decode()):
        assert all(reason in page for reason in ("before the start", "after the end", "in an excluded span"))
        assert not re.search("--(since|until|exclude)", page)
