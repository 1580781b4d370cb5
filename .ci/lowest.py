"""Print pip constraints that hold each runtime dependency, and the app's, at its lower bound in pyproject.toml."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["app"]:
    bounded = re.fullmatch(r"([\w.-]+)>=([\d.]+)(,[^;]+)?", requirement)
    if bounded is None:
        sys.exit(f"pyproject.toml: cannot find the lower bound of {requirement!r}. Write it as name>=version.")
    sys.stdout.write(f"{bounded[1]}=={bounded[2]}\n")
