"""What the papers' scripts share: where results go, and how they are shown."""

from pathlib import Path
from typing import Annotated

import pandas as pd
from matplotlib.figure import Figure
from typer import Option

import hpeiam

Folder = Annotated[Path, Option(help="Where the tables and figures go.")]
RESULTS = Path("results")
BLUE, ORANGE, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"


def publish(title: str, table: pd.DataFrame, folder: Path, name: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for suffix in ("csv", "md"):
        hpeiam.export(table, folder / f"{name}.{suffix}")
    print(f"\n## {title}\n\n{hpeiam.to_markdown(table, digits=5)}")


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def caveats(*lines: str) -> None:
    print("What cannot be reproduced, and why:\n")
    print("\n".join(f"- {line}" for line in lines))
