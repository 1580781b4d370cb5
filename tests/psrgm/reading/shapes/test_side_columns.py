import pytest

C_SFRAT = "T,FC,E,F,C\n1,9,0.05,4,1\n2,7,0.06,20,0\n3,8,0.16,1,0.5"
PYSRAT = '"day","fault","tc","ctc","cov","ccov"\n1,9,5,5,0.018,0.018\n2,7,175,180,0.409,0.427\n3,8,6,186,0.1,0.527'


@pytest.mark.parametrize(
    ("text", "names", "expected"),
    [
        (C_SFRAT, "E, f,C", {"E": [0.05, 0.06, 0.16], "F": [4, 20, 1], "C": [1, 0, 0.5]}),
        (C_SFRAT, ["F", 3], {"F": [4, 20, 1], "E": [0.05, 0.06, 0.16]}),
        (C_SFRAT, [], {}),
        (PYSRAT, ["tc", "ccov"], {"tc": [5, 175, 6], "ccov": [0.018, 0.427, 0.527]}),
        ("Week;Bugs;Load, net\n3;8;-1,5\n2;7;2\n1;9;0", "Load, net", {"Load, net": [0, 2, -1.5]}),
        ("Week,Bugs,Issues reviewed\n1,9,1\n2,7,2\n3,8,1", "Issues reviewed", {"Issues reviewed": [1, 2, 1]}),
    ],
)
def test_covariates(read, text, names, expected):
    data = read(text, covariates=names)
    assert (data.times.tolist(), data.counts.tolist()) == ([1, 2, 3], [9, 7, 8])
    assert {name: values.tolist() for name, values in data.covariates.items()} == expected


def test_covariates_add_up_with_their_rows(read):
    rows = [f"2025-03-{day:02},{day % 3},{day}" for day in range(3, 13)]
    assert read("\n".join(["Date,Bugs,F", *rows]), covariates="F", period="week").covariates["F"].tolist() == [42, 33]


@pytest.mark.parametrize(
    ("text", "names", "expected"),
    [
        (C_SFRAT, "E,G", "no column 'G'. Give --covariates"),
        (C_SFRAT.replace(",20,", ",,"), "F", "line 3: the cell in 'F' is empty"),
        (C_SFRAT.replace(",20,", ",many,"), "F", "line 3: 'many' in 'F' is not a number"),
        (C_SFRAT, "FC", "'FC' holds the failures"),
        ("FT,E\n3,1\n9,2", "E", "--covariates does not apply"),
        ("Created,E\n2025-03-03,1", "E", "--covariates does not apply"),
    ],
)
def test_bad_covariates(refusal, text, names, expected):
    assert expected in refusal(text, covariates=names)
