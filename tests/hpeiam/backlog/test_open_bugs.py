import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hpeiam._backlog.open_bugs import SCORES, OpenBugs

BUGS = np.arange(3000)


def matched(pmf):
    mean = pmf @ BUGS
    cumulants = mean, pmf @ (BUGS - mean) ** 2, pmf @ (BUGS - mean) ** 3
    return OpenBugs.matching(*(np.full((1, len(SCORES)), value) for value in cumulants), [1.0])


@pytest.mark.parametrize(
    "law",
    [stats.binom(1, 0.3), stats.binom(12, 0.9), stats.poisson(4), stats.nbinom(0.7, 0.1), stats.binom(7, 0.5, loc=30)],
)
def test_the_classic_laws_are_exact(law):
    coming = matched(law.pmf(BUGS))
    np.testing.assert_allclose(coming.cdf(BUGS[:80] - 1), law.cdf(BUGS[:80] - 1), atol=1e-6)
    assert coming.interval(0.9) == (law.ppf(0.05), law.ppf(0.95))


@given(st.integers(0, 300), st.floats(0.02, 0.98), st.floats(0.1, 100), st.floats(0.01, 0.5))
def test_the_upper_tail_of_old_plus_new_bugs_is_that_of_their_convolution(old, stay, new, doubt):
    arrivals = stats.nbinom.pmf(BUGS, 1 / doubt, 1 / (1 + doubt * new))
    pmf = np.convolve(stats.binom.pmf(BUGS[: old + 1], old, stay), arrivals)[: len(BUGS)]
    exact = np.cumsum(pmf)
    limit = np.searchsorted(exact, 0.9)
    assert matched(pmf).cdf(limit) == pytest.approx(exact[limit], abs=0.01)


def test_a_huge_backlog_has_no_gaps_between_its_scenarios():
    mean = 1e9 + 1e7 * SCORES[None]
    coming = OpenBugs.matching(mean, np.full_like(mean, 100), np.zeros_like(mean), [1.0])
    for level in (0.05, 0.3, 0.5, 0.9):
        assert coming.quantile(level) == pytest.approx(stats.norm.ppf(level, 1e9, 1e7), abs=2e5)
