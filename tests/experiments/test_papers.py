import pandas as pd
import pytest

from experiments import dhaka, hussain, iqbal, jabeen


def test_jabeen(tmp_path):
    jabeen.main(tmp_path)
    table = pd.read_csv(tmp_path / "jabeen.csv", index_col=[0, 1, 2]).sort_index()
    assert len(table) == 3 * 6 * 6
    plain = table.sse_fit.xs("plain, reproduced", level="variant")
    assert (plain["ds1", "goel-okumoto"], plain["ds2", "goel-okumoto"]) == pytest.approx((809.2, 1299.6), abs=0.2)
    for correction in (jabeen.RESIDUALS, jabeen.DEFAULT):
        assert (table.sse_fit.xs(f"improved, {correction}", level="variant") < plain).all()
    forecasts = pd.read_csv(tmp_path / "jabeen-forecasts.csv")
    assert forecasts.filter(like="iterations").stack().between(1, 50).sum() == 2 * 18
    summary = pd.read_csv(tmp_path / "jabeen-summary.csv", index_col=0)
    assert (summary.wins + summary.level + summary.losses).tolist() == [18] * 4
    assert summary.wins[jabeen.RESIDUALS] == (forecasts[jabeen.RESIDUALS] < 0.99 * forecasts.plain).sum()
    assert len(list(tmp_path.glob("*.png"))) == 3


def test_iqbal(tmp_path):
    iqbal.main(tmp_path)
    table = pd.read_csv(tmp_path / "iqbal.csv").dropna().query("dataset != 'shuttle'")
    assert table["a, reproduced"].tolist() == pytest.approx(table["a, published"].tolist(), rel=0.003)


def test_dhaka(tmp_path):
    dhaka.main(tmp_path)
    table = pd.read_csv(tmp_path / "dhaka.csv").dropna()
    assert len(table) == 33
    assert (table.sse <= 1.001 * table["sse, published"]).all()


def test_hussain(tmp_path, capsys):
    hussain.main(tmp_path, repeats=1)
    errors = pd.read_csv(tmp_path / "hussain-simulation.csv").groupby("n")["cuckoo search"].mean()
    assert errors[100] < errors[20]
    assert "14,035" in capsys.readouterr().out
