import re
import shutil
import subprocess

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpeiam
from tests.hpeiam.cli.running import run


def test_exports_keep_names_as_text(tmp_path):
    table = pd.DataFrame({"n_x": [-1.5, 2.0]}, index=pd.Index(["=1+1", "[red] $x$ <b>|"], name="series"))
    assert hpeiam.to_csv(table) == "series,n_x\n'=1+1,-1.5\n[red] $x$ <b>|,2.0\n"
    assert hpeiam.to_markdown(table).splitlines()[3] == r"| \[red\] \$x\$ \<b\>\| | 2 |"
    assert r"{[}red{]} \$x\$ \textless{}b\textgreater{}\textbar{} & 2 \\" in hpeiam.to_latex(table)
    hpeiam.export(table, tmp_path / "table.tex")
    assert r"series & n\_x \\" in (tmp_path / "table.tex").read_text()


def test_html_keeps_names_as_text():
    html = hpeiam.to_html(pd.DataFrame({"<b>": ["<i>&"], "n": [1500]}))
    assert '<td>&lt;i&gt;&amp;</td><td class="number">1,500</td>' in html
    assert "<b>" not in html


def test_csv_has_no_terminal_escapes():
    names = ["\x1b[31mred\x1b[0m", "\x1b]0;title\x07plain", "\x9b2Jc1\x08", "\x1b[0m=1+1", "می\u200cشود"]
    table = pd.DataFrame({"\x1b[1mname": names})
    assert hpeiam.to_csv(table).splitlines() == ["name", "red", "plain", "c1", "'=1+1", "می\u200cشود"]


@given(st.text())
def test_any_text_is_ascii_in_latex_outside_the_originals_kept(text):
    source = hpeiam.to_latex(pd.DataFrame({"name": [text]}))
    assert re.sub(r"\\hpeiamtext\{[^\x00-\x7f]+\}", "", source).isascii()


def test_latex_keeps_a_foreign_name_beside_its_transliteration():
    source = hpeiam.to_latex(pd.DataFrame({"name": ["Поиск", "η₁ é"]}))
    assert r"\hpeiamtext{Поиск}{Poisk}" in source
    assert r"$\eta$\textsubscript{1} \'{e}" in source


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
def test_latex_exports_compile(tmp_path):
    names = [
        "Поиск",
        "Αναζήτηση",
        "検索",
        "검색",
        "بحث",
        "חיפוש",
        "खोज",
        "Tìm kiếm",
        "Łącze",
        "🐛",
        "[x] *a",
        "\x1b[31m",
    ]
    blocks = [(0x20, 0x250), (0x370, 0x400), (0x1D2C, 0x1D6B), (0x1E00, 0x1F00), (0x2010, 0x20A0), (0x2190, 0x2270)]
    names += ["".join(map(chr, range(n, n + 8))) for first, last in blocks for n in range(first, last, 8)]
    names += [chr(n) for first, last in blocks for n in range(first, last)]
    hpeiam.export(pd.DataFrame({"Имя": names}), tmp_path / "names.tex")
    for command in ("models", "datasets"):
        assert run(f"{command} --export {tmp_path / command}.tex").exit_code == 0
    inputs = r"\input{names}\par\input{models}\par\input{datasets}"
    (tmp_path / "paper.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{inputs}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper.tex"]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert outcome.returncode == 0, outcome.stdout[-2000:]
