"""The ANFIS estimators at their defaults on ordinary tables, in CPU time on one thread.

python -m experiments.benchmarks.anfis_tables

The exit code is 1 if a target is missed.
"""

import argparse
import resource
import sys
import time
from collections.abc import Sequence

import pandas as pd
import torch
from sklearn import datasets
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.metrics import log_loss, root_mean_squared_error
from sklearn.model_selection import cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

import anfis

_CHECK_ROWS = 5000


def large_tables() -> pd.DataFrame:
    """One fit each. Memory is the whole process's peak so far, libraries included."""
    results = {}
    for rows, inputs in ((5000, 10), (100_000, 20)):
        x, y = datasets.make_friedman1(rows + _CHECK_ROWS, inputs, noise=1, random_state=0)
        start = time.process_time()
        model = anfis.ANFISRegressor().fit(x[:rows], y[:rows])
        results[f"{rows:,} x {inputs}"] = {
            "fit (s)": time.process_time() - start,
            "peak (MB)": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            / (1e6 if sys.platform == "darwin" else 1e6 / 1024),
            "rules": model.network_.n_rules,
            "check RMSE": root_mean_squared_error(y[rows:], model.predict(x[rows:])),
        }
    return pd.DataFrame(results).T


def regression() -> pd.DataFrame:
    """Five-fold RMSE."""
    tables = {f"Friedman {n}": datasets.make_friedman1(500, n, noise=1, random_state=0) for n in (10, 30)}
    tables["diabetes"] = datasets.load_diabetes(return_X_y=True)
    models = {
        "anfis": anfis.ANFISRegressor(),
        "linear": LinearRegression(),
        "boosting": HistGradientBoostingRegressor(),
    }
    return pd.DataFrame(
        {
            name: {
                task: -cross_val_score(model, x, y, cv=5, scoring="neg_root_mean_squared_error").mean()
                for task, (x, y) in tables.items()
            }
            for name, model in models.items()
        }
    )


def classification() -> pd.DataFrame:
    """Five-fold accuracy and log loss. Honest probabilities give the predicted class about the accuracy on average."""
    tables = {name: getattr(datasets, f"load_{name}")(return_X_y=True) for name in ("wine", "iris", "breast_cancer")}
    tables["moons"] = datasets.make_moons(300, noise=0.3, random_state=0)
    models = {"anfis": anfis.ANFISClassifier(), "logistic": make_pipeline(StandardScaler(), LogisticRegression())}
    results = {}
    for task, (x, y) in tables.items():
        for name, model in models.items():
            chances = cross_val_predict(model, x, y, cv=5, method="predict_proba")
            results[task, name] = {
                "accuracy": (chances.argmax(axis=1) == y).mean(),
                "stated": chances.max(axis=1).mean(),
                "log loss": log_loss(y, chances),
            }
    return pd.DataFrame(results).T


def main(argv: Sequence[str] | None = None) -> int:
    argparse.ArgumentParser(description="Score the ANFIS estimators' defaults on ordinary tables.").parse_args(argv)
    torch.set_num_threads(1)
    with threadpool_limits(1):
        large, errors, classes = large_tables(), regression(), classification()
    for title, table in (
        ("Friedman 1, large", large),
        ("Five-fold RMSE", errors),
        ("Five-fold classification", classes),
    ):
        print(f"{title}\n{table.round(3).to_string()}\n")
    targets = {
        "100,000 rows in under a minute": large["fit (s)"].iloc[-1] < 60,
        "100,000 rows in under 1 GB": large["peak (MB)"].iloc[-1] < 1000,
        "RMSE at most 1.65 with 10 inputs": errors.loc["Friedman 10", "anfis"] <= 1.65,
        "RMSE at most 2.5 with 30 inputs": errors.loc["Friedman 30", "anfis"] <= 2.5,
        "accuracy at least 0.95 on wine": classes["accuracy"]["wine", "anfis"] >= 0.95,
    }
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
