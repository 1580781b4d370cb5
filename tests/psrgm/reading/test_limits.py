import io

import pytest

import psrgm


def test_large_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(256 * 2**20 + 1)
    with pytest.raises(psrgm.DataError, match="limit of 256 MB"):
        psrgm.read(path)


def test_endless_stream(monkeypatch):
    class Endless(io.RawIOBase):
        def read(self, size):
            return b"1,2\n" * 1000

    monkeypatch.setattr("psrgm._reading.limits.MAX_BYTES", 2**20)
    with pytest.raises(psrgm.DataError, match="larger than the limit"):
        psrgm.read(Endless())


def test_five_million_rows(refusal):
    assert "limit of 5,000,000 rows" in refusal(b"tbf\n" + b"1\n" * 5_001_000)


@pytest.mark.parametrize("text", ["tbf\n" + '"1"\n' * 2000, "[" + '{"tbf": 1},' * 2000 + "{}]"], ids=["csv", "json"])
def test_rows_are_counted_in_every_format(refusal, monkeypatch, text):
    monkeypatch.setattr("psrgm._reading.limits.MAX_ROWS", 1500)
    assert "limit of 1,500 rows" in refusal(text)


def test_json_is_bounded_before_it_is_parsed(refusal):
    assert "limit of 10,000,000 objects" in refusal(b"[" + b"{}," * 10_000_000)


def test_periods(read, refusal):
    assert len(read("FC\n" + "1\n" * 100_000)) == 100_000
    assert "100,001 periods, over the limit of 100,000" in refusal("FC\n" + "1\n" * 100_001)
    assert "over the limit of 100,000" in refusal("Created\n2025-03-03\n1025-03-04", period="day")
    assert "over the limit of 100,000" in refusal("Title,Week\na,1\nb,1\nc,999999999")


def test_columns(refusal):
    assert "limit of 16,384 columns" in refusal("1," * 20_000)


def test_an_endless_heading_is_cut_short(read):
    assert read("FC," + "a" * 1_000_000 + "\n9,x").source.ignored == ("a" * 200,)


def test_groups(read_groups):
    with pytest.raises(psrgm.DataError, match="10,001 groups"):
        read_groups("id,Created\n" + "".join(f"{number},2025-03-03\n" for number in range(10_001)), "id")


def test_tidying_holds_deep_in_a_long_file(read, refusal):
    rows = ["Issue key,Created", *(f"A-{number},2025-03-03" for number in range(3000))]
    rows[1000:1000] = ["ISSUE KEY,Created", "", ",", "Total,"]
    data = read("\n".join(rows))
    assert data.total == 3000
    assert dict(data.source.left_out) == {"repeated header": 1, "empty": 2, "totals": 1}
    rows[2500] = "A-0,soon"
    assert "line 2501: 'soon'" in refusal("\n".join(rows))
