"""What the source already shows of the horizon, after `--until`. It can count against a gate, never for it."""

from dataclasses import replace

import numpy as np
from scipy.special import betainc, gammaln, softmax, xlogy

import psrgm

from .._backlog import Backlog
from .._forecasting.outlook import Outlook
from .._support.phrases import failures

LATER_BUGS = "later-bugs"


def with_stored_end(data: psrgm.FailureData) -> psrgm.FailureData:
    """Marked as ending where hpeiam.toml says. Such a date outlives its day, so a gate must hold without it too."""
    source = data.source
    for note, finding in zip(source.notes, source.findings, strict=True):
        if finding.code == LATER_BUGS:
            stored = psrgm.Finding(
                LATER_BUGS,
                f"The `until` in hpeiam.toml leaves out {failures(int(finding.facts['bugs']), 'later ')}.",
                psrgm.Remedy('Remove that line, or set it to "today".'),
                is_doubt=data.with_later_bugs is None,  # they could not be counted, so no gate can be tried on them
                facts={**finding.facts, "stored": True},
            )
            others = replace(source, notes=tuple(other for other in source.notes if other is not note))
            return replace(data, source=others.with_findings([stored]))
    return data


def has_stored_end(data: psrgm.FailureData) -> bool:
    return any(finding.code == LATER_BUGS and "stored" in finding.facts for finding in data.source.findings)


def later_failures(data: psrgm.FailureData, length: float) -> tuple[int, float]:
    """The failures known within `length` of the data's end, and how much of that time they cover."""
    times, counts = data.later
    ahead = times - data.end
    return int(counts[ahead <= length * (1 + 1e-9)].sum()), float(min(ahead.max(initial=0), length))


def open_chance_given(backlog: Backlog, length: float, most: int, covered: float) -> float:
    """Of at most `most` open bugs after `length`, if as many more than forecast stay open as were after `covered`."""
    closures, end = backlog.data.later_closures, backlog.data.end
    if closures is None or covered == 0:
        return 1.0
    bugs = int(closures.open_at(end + covered))
    if covered == length:
        return float(bugs <= most)
    return backlog.probability_at_most(most - max(bugs - int(backlog.at(covered).median), 0), length)


def chance_given(outlook: Outlook, length: float, most: int, seen: int, covered: float) -> float:
    """Of at most `most` failures within `length`, once the first `covered` of it has brought `seen`."""
    if seen > most:
        return 0.0
    coming = outlook.at(length)
    share = float(np.clip(outlook.at(covered).mean / max(coming.mean, 1e-300), 1e-12, 1))
    chances, multiples, variances = np.array(coming.parts or [(1.0, 1.0, coming.relative_variance)], float).T
    # Each part's rate is gamma-distributed, and stays so once some of its failures are seen.
    shapes, scales = 1 / variances, coming.mean * multiples * variances + 1e-300
    likelihoods = gammaln(shapes + seen) - gammaln(shapes) + xlogy(seen, scales)
    likelihoods -= (shapes + seen) * np.log1p(share * scales)
    rest = betainc(shapes + seen, most - seen + 1, (1 + share * scales) / (1 + scales))
    return float(softmax(likelihoods + np.log(chances)) @ rest)
