import numpy as np

import hpeiam
import psrgm


def test_the_median_is_quoted_and_the_mean_kept(result):
    left = result.remaining()
    assert left.lower <= left.median < left.value < left.upper
    assert f"about {left.median:,.0f} failures" in left.text
    assert left.median >= result.forecast(25)["median"].iloc[-1]


def test_an_ongoing_product_has_no_total(ds1):
    left = hpeiam.fit(ds1, kind="ongoing").remaining()
    assert (left.status, left.value, left.median) == ("unbounded", None, None)
    assert "no total" in left.text


def test_what_remains_of_a_textbook_process_is_found():
    ratios, inside, above = [], [], []
    for seed in range(30):
        whole = psrgm.simulate("goel-okumoto", {"a": 600, "b": 0.08}, times=np.arange(1, 301), seed=seed)
        left, truth = hpeiam.fit(whole.head(20), kind="test").remaining(), whole.counts[20:].sum()
        ratios.append(left.median / truth)
        inside.append(left.lower <= truth <= left.upper)
        above.append(truth > left.upper)
    assert 0.7 <= np.median(ratios) <= 1.4
    assert np.mean(inside) >= 0.85
    assert np.mean(above) <= 0.1


def test_what_remains_is_no_less_than_what_comes_soon():
    for name in ("ds1", "ds3", "tandem-1", "tandem-2"):
        result = hpeiam.fit(psrgm.load_dataset(name), kind="test")
        assert result.remaining().lower >= result.forecast().lower.iloc[-1]
