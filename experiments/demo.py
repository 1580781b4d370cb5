"""What `make demo` shows: the paper's loop, a release decision and its report."""

from pathlib import Path

import typer

import hpeiam
import psrgm

from ._common import RESULTS, Folder

EXPORT = Path(__file__).parent.parent / "docs" / "examples" / "export.csv"
TOLERANCE, HORIZON, MAX_OPEN = 0.5, "4w", 15
HELD_OUT = 2  # the last tenth of ds1, as in the paper


def correct_a_model() -> None:
    whole = psrgm.load_dataset("ds1")
    data, ahead = whole.head(len(whole) - HELD_OUT), f"{HELD_OUT}w"
    print(f"1. The paper's loop: correct the Goel-Okumoto model until its mean squared error is under {TOLERANCE}\n")
    print(f"   {data.describe()}, with {HELD_OUT} more weeks held out")
    result = hpeiam.fit(data, "goel-okumoto", iterations=50, tolerance=TOLERANCE, corrector="residuals")
    for iteration, mse in enumerate(result.history.mse):
        print(f"   {f'iteration {iteration}' if iteration else 'plain model':<12} {mse:6.2f}")
    print(f"   Stopped on: {result.stop_reason}. That is the fit to the past, and every iteration enters the forecast.")
    print(f"   {result.headline(ahead)}")
    print(
        f"   The plain model expects {result.forecast(ahead).base.iloc[-1]:.1f}, and {whole.total - data.total} came.\n"
    )
    print('   Use corrector="residuals" to improve and study a model of your own, from its series alone.')
    print(
        "   Keep the default corrector to decide on a release: it has learned from other projects, and its odds hold."
    )


def decide_a_release(report: Path) -> None:
    data = psrgm.read(EXPORT, where="Issue Type=Bug", until="2025-07-20")
    print(f"\n2. A release decision, from a simulated Jira export\n\n   {data.describe()}")
    result = hpeiam.fit(data, kind="release")
    print(f"   {result.headline(HORIZON)}\n   {result.backlog_headline(HORIZON)}\n")
    gates = {
        "A quiet first month": result.gate(HORIZON, max_failures=25),
        "A small backlog": result.gate(HORIZON, max_open=MAX_OPEN),
    }
    for name, gate in gates.items():
        print(f"   {name}: {gate.text}")
    print(f"   {result.closing_rate(MAX_OPEN, HORIZON).text}")
    hpeiam.report(result, report, horizon=HORIZON, gates=gates)


def main(output: Folder = RESULTS) -> None:
    """Run the paper's loop on one of its datasets, then decide on a release and write the report."""
    output.mkdir(parents=True, exist_ok=True)
    report = (output / "report.html").resolve()
    correct_a_model()
    decide_a_release(report)
    print(f"\n3. The report, to open in a browser\n\n   {report}")


if __name__ == "__main__":
    typer.run(main)
