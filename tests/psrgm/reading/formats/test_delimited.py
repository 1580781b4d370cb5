import pytest

CLEAN = "week,failures,effort\n1,9,950.5\n2,1200,1900\n3,8,2850.25\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", ", ", " ", "    ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n", "\n  \n", "\n,,\n")),
        SEMICOLONS,
        SEMICOLONS.replace("1200", "1.200").replace("1900", "1.900").replace("2850", "2.850"),
        SEMICOLONS.replace("1200", "1\u00a0200").replace("2850", "2\u202f850"),
        CLEAN.replace("1200", '"1,200"').replace("2850.25", '"2,850.25"'),
        CLEAN.replace("1200", "1'200").replace("950.5", "9.505E+02").replace(",9,", ",９,"),
        CLEAN.replace("950.5", "950.5 h").replace(",8,", ",8.0,"),
        "sep=;\n" + SEMICOLONS,
        "Failures, by week, in test\nDraft, 2\n\n" + SEMICOLONS,
        "Report\nExported,2025-01-01\nBuild,42\n\n" + CLEAN,
        "# Exported: 2025-01-01\n" + CLEAN.replace("\n2,", "\n# holiday\n2,"),
        '"Alpha" test report\n' + CLEAN,
        "Details,Values,\n" + CLEAN,
        CLEAN.replace("effort\n", "effort\n,-,hours\n"),
        CLEAN.replace("\n2,", "\nweek,failures,effort\n2,"),
        CLEAN.replace("1900", "1900,holiday"),
        CLEAN + "Total,1217,\nAverage,405.7,\n\nSource: the test lab\n",
        CLEAN + ",1217,\n",
        CLEAN + "\x1a",
        "```csv\n" + CLEAN + "```\n",
        "| week | failures | effort |\n|---|--:|---|\n| 1 | 9 | 950.5 |\n| 2 | 1200 | 1900 |\n| 3 | 8 | 2850.25 |",
        "Test week   Defects found   Effort\n1   9   950.5\n2   1200   1900\n3   8   2850.25",
    ],
)
def test_same_as_the_clean_file(read, content):
    data = read(content)
    assert (data.times.tolist(), data.counts.tolist()) == ([1, 2, 3], [9, 1200, 8])
    assert data.effort.tolist() == [950.5, 1900, 2850.25]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Übersicht", "Größe"]),
        ("cp1252", ["Sécurité"]),
        ("cp1251", ["Интерфейс пользователя", "Синхронизация данных"]),
        ("cp932", ["ユーザーの画面", "データベースの同期"]),
    ],
)
def test_legacy_code_pages(read_groups, encoding, names):
    content = "\n".join(["Component,Created", *(f"{name},2025-03-03" for name in names)]).encode(encoding)
    groups = read_groups(content, "Component")
    assert sorted(groups) == sorted(names)
    assert "--encoding" in groups[names[0]].source.notes[0]


@pytest.mark.parametrize(("encoding", "header"), [("cp932", "週,障害数"), ("cp1251", "Неделя,Ошибки")])
def test_known_headings_give_the_code_page_away(read, encoding, header):
    assert read(f"{header}\n1,9\n2,7".encode(encoding)).source.columns[1] == ("failures", header.split(",")[1])


def test_encoding_option(read_groups, refusal):
    content = "Component,Created\nPříkaz,2025-03-03".encode("cp1250")
    assert list(read_groups(content, "Component", encoding="cp1250")) == ["Příkaz"]
    assert "line 2: the bytes f8" in refusal(content, encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        ("FT\n1,5\n2,25\n10", {}, [1.5, 2.25, 10]),
        ("1,5\n2,25\n10", {"decimal": ",", "shape": "times"}, [1.5, 2.25, 10]),
        ("Release 2\n\nfailure_time\n0,25\n1,25\n2,75", {}, [0.25, 1.25, 2.75]),
        ("FT\n1.125\n2.375", {}, [1.125, 2.375]),
        ("FN;FT\n1;12\n2;950\n3;1.125\n4;2.375", {}, [12, 950, 1125, 2375]),
        ("FN;FT\n1;1,125\n2;2\n3;2,375\n4;3", {}, [1.125, 2, 2.375, 3]),
        ("FN;FT;Load\n1;1,125;0,5\n2;2,375;1", {}, [1.125, 2.375]),
        ("FN;FT\n1;1,125\n2;2,375", {"decimal": "comma"}, [1.125, 2.375]),
        ("FN;FT\n1;1,125\n2;2,375", {"decimal": "."}, [1125, 2375]),
    ],
)
def test_decimal_marks(read, text, options, times):
    assert read(text, **options).times.tolist() == times


def test_a_cell_longer_than_the_csv_default(read):
    assert read(f'Created,Description\n2025-03-03,"{"log " * 50_000}"').total == 1


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("FN;FT\n1;1,125\n2;2,375", "line 2: '1,125' in 'FT' could be a fraction or '1125'"),
        ("tbf\n1,5\nabout 4\n2,5\n7,5", "line 3: 'about 4'"),
        ("FN;FT\n1;1,5\n2;2.5", "line 3: '2.5'"),
        ("FN,FT\n1,5 h\n2,90 min", "line 3: '90 min' in 'FT' is not in hours"),
        ("week,failures\n1,9\n2,1,200\n3,8", "line 3 has 3 cells for 2 columns"),
        ('Created,Summary\n2025-03-03,"open\n2025-03-04,x\n2025-03-05,y', "line 2: a quote"),
        ('Created,Summary\n2025-03-03,"open\n2025-03-04,"x"\n2025-03-05,y', "line 2: a quote"),
        ("", "empty"),
        ("\n  \n", "empty"),
        ("week,failures\n", "no rows"),
        ('[{"week": 1, "failures": 9},\n{"week": 2', "line 2: the JSON is broken"),
        ('[{"week": 1, "failures": 9}, {"week": 2}]', "record 2: the cell in 'failures' is empty"),
        ('{"message": "Bad credentials"}', "Bad credentials"),
        ("[]", "no records"),
        ("[" * 100_000, "nested too deeply"),
        ("<html><table>", "HTML"),
        (b"\x1f\x8b\x08\x00", "compressed"),
        (b"\x80\x04\x95cos\nsystem\n", "pickle"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(32)), "not text"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_refusals(refusal, content, expected):
    assert expected in refusal(content)
