"""One-step-ahead predictions, against refits by hand and scipy."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import psrgm

NTDS, DS1 = psrgm.load_dataset("ntds"), psrgm.load_dataset("ds1")


def test_gaps_by_hand():
    ahead = psrgm.prequential(psrgm.fit(NTDS, "geometric"))
    params = [psrgm.fit(NTDS.head(seen), "geometric").params for seen in range(13, 26)]
    gaps = stats.expon(scale=[1 / (p["D"] * p["k"] ** seen) for seen, p in enumerate(params, 13)])
    u, sums = gaps.cdf(NTDS.widths[13:]), -gaps.logsf(NTDS.widths[13:]).cumsum()
    assert ahead.loglik == pytest.approx(gaps.logpdf(NTDS.widths[13:]).sum())
    assert ahead.u == pytest.approx(u)
    assert ahead.u_distance == pytest.approx(stats.kstest(u, "uniform").statistic)
    test = stats.kstest(sums[:-1] / sums[-1], "uniform")
    assert (ahead.y_distance, ahead.y_p_value) == pytest.approx((test.statistic, test.pvalue), rel=1e-3)


def test_counts_by_hand():
    ahead = psrgm.prequential(psrgm.fit(DS1, "weibull"), start=10)
    counts = stats.poisson([psrgm.fit(DS1.head(k), "weibull").between(k, k + 1) for k in range(10, 17)])
    assert ahead.logliks == pytest.approx(counts.logpmf(DS1.counts[10:]))
    assert (counts.sf(DS1.counts[10:]) <= ahead.u).all() and (ahead.u <= counts.sf(DS1.counts[10:] - 1)).all()


@pytest.mark.parametrize("model", ["goel-okumoto", "littlewood-verrall"])
@pytest.mark.parametrize("refits", [2, 20])
def test_later_failures_move_no_earlier_prediction(model, refits):
    changed = psrgm.FailureData.from_times(np.append(NTDS.times[:22], NTDS.times[22:] * 3))
    one, other = (psrgm.prequential(psrgm.fit(d, model, change_point="auto"), refits=refits) for d in (NTDS, changed))
    assert one.logliks[:9].tolist() == other.logliks[:9].tolist()
    assert one.logliks[9] != other.logliks[9]


def test_the_true_model_passes_and_a_wrong_one_is_named():
    data = psrgm.simulate("power-law", {"a": 40, "b": 0.4}, end=400)
    right, wrong = (psrgm.prequential(psrgm.fit(data, model)) for model in ("power-law", "goel-okumoto"))
    assert "no clear bias" in right.text
    assert "too optimistic" in wrong.text
    assert "too optimistic" in psrgm.prequential(psrgm.fit(data.grouped(60), "goel-okumoto")).text
    table = psrgm.compare(data, ["goel-okumoto", "power-law"], rank_by="prequential")
    assert table.prequential.to_dict() == {"power-law": right.loglik, "goel-okumoto": wrong.loglik}
    assert table.index[0] == "power-law"


@pytest.mark.parametrize("kind", ["u", "y"])
def test_a_plot_marks_its_distance(kind):
    ahead = psrgm.prequential(psrgm.fit(NTDS))
    mark = ahead.plot(Figure().add_subplot(), kind).lines[-1]
    assert np.ptp(mark.get_ydata()) == pytest.approx(ahead.to_dict()[f"{kind}_distance"])


@pytest.mark.parametrize(
    ("options", "message"), [({"start": 16}, "two after"), ({"start": 2}, "first 2 rows"), ({"refits": 0}, "refits")]
)
def test_bad_options(options, message):
    with pytest.raises(psrgm.DataError, match=message):
        psrgm.prequential(psrgm.fit(DS1), **options)


def test_a_first_half_at_time_zero_is_refused():
    with pytest.raises(psrgm.DataError, match="Every failure is at time 0"):
        psrgm.prequential(psrgm.fit(psrgm.FailureData.from_times([0] * 6 + [1, 3, 9])))
