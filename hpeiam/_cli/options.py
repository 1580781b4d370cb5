"""Options that several commands share. A dataclass is a group of them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Data = Annotated[str, Argument(metavar="DATA", help="A file, - for standard input, or a bundled dataset's name.")]
ManyData = Annotated[list[str], Argument(metavar="DATA...", help="Files, - for standard input, or bundled datasets.")]
_OR_PROJECT = "A file, -, a bundled dataset or a tracker's address. [default: as in hpeiam.toml]"
ProjectData = Annotated[str | None, Argument(metavar="DATA", help=_OR_PROJECT, show_default=False)]
ManyProjectData = Annotated[list[str] | None, Argument(metavar="DATA", help=_OR_PROJECT, show_default=False)]
Config = Annotated[Path | None, Option(metavar="FILE", help="The project file. [default: hpeiam.toml, without DATA]")]
Histories = Annotated[
    list[str], Argument(metavar="DATA...", help="Files, datasets, or folders such as test/, release/ and ongoing/.")
]
HORIZON = "SPAN|DATE|N"
Horizon = Annotated[
    str | None,
    Option(metavar=HORIZON, help="100h, 10d, 4w or 3mo; the last day; or periods. [default: a quarter of the data]"),
]
Level = Annotated[float, Option(help="The interval's probability.")]
Confidence = Annotated[float, Option(help="The probability required.")]
MaxFailures = Annotated[int | None, Option(help="The most new failures you can accept within the horizon.")]
MaxOpen = Annotated[int | None, Option(help="The most bugs you can accept still open at the horizon.")]
RequireGrowth = Annotated[bool, Option(help="Without evidence of growth: cannot tell, or judge on the odds.")]
TrustData = Annotated[bool, Option("--trust-data", help="Judge even data that looks incomplete.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Save a plot (.png, .svg or .pdf).")]
Jobs = Annotated[int | None, Option(help="Processes to use; -1 for one per core.")]
By = Annotated[str | None, Option(metavar="COLUMN", help="One series for each value of this column.")]
Method = Annotated[str, Option(help="mle, lse or cuckoo.")]
Seed = Annotated[int, Option(help="For the random parts.")]
ModelName = Annotated[str, Option(help="auto, a name from `hpeiam models`, or file.py:function.")]
CorrectorName = Annotated[
    str | None,
    Option(metavar="residuals|FILE", help="Learn from this series alone, or use your own from `hpeiam train`."),
]
Text = str | None
Kind = Annotated[
    Text, Option(metavar="test|release|ongoing", help="The kind of project. [default: inferred for an export]")
]
Costs = Annotated[
    list[str] | None, Option(metavar="NAME=COST,...", help="What one unit of each covariate costs, to compare them.")
]
Plan = Annotated[
    list[str] | None,
    Option(metavar="NAME=N,...", help="A covariate's planned level, or one for each coming period; repeatable."),
]
ChangePoint = Annotated[
    Text, Option(metavar="auto|TIME|DATE", help="Let the pace of failures change once: then, or where it fits best.")
]


@dataclass(frozen=True)
class Judging:
    max_failures: MaxFailures = None
    max_open: MaxOpen = None
    confidence: Confidence = 0.9
    require_growth: RequireGrowth = True
    trust_data: TrustData = False
    max_age: Annotated[
        Text, Option(metavar="SPAN|none", help="Cannot tell if the export is older than this, such as 3d.")
    ] = None


@dataclass(frozen=True)
class FirstJudging(Judging):
    """For a new file, which no script depends on yet."""

    require_growth: RequireGrowth = False


@dataclass(frozen=True)
class Correcting:
    kind: Kind = None
    model: ModelName = "auto"
    change_point: ChangePoint = None
    iterations: Annotated[str, Option(metavar="N|auto", help="The most ANFIS stages; 0 is the plain model.")] = "auto"
    tolerance: Annotated[float | None, Option(help="Stop at this MSE of the fit.")] = None
    corrector: CorrectorName = None
    method: Method = "mle"
    seed: Seed = 0


@dataclass(frozen=True)
class Reading:
    period: Annotated[Text, Option(metavar="day|week|month", help="Count dated rows into these periods.")] = None
    where: Annotated[
        list[str] | None,
        Option(
            metavar="COLUMN=A,B",
            help="Keep these rows (!= drops them, * is a wildcard). Several must all hold, as must a gate's own.",
        ),
    ] = None
    since: Annotated[Text, Option(metavar="DATE", help="Start on this day.")] = None
    until: Annotated[Text, Option(metavar="DATE|today", help="End with this day, quiet days before it included.")] = (
        None
    )
    exclude: Annotated[
        list[str] | None, Option(metavar="FROM..TO", help="Take a span off the clock, past or future; repeatable.")
    ] = None
    workdays: Annotated[
        Text, Option(metavar="Mon-Fri", help="The days of the week that are worked. [default: learned from the dates]")
    ] = None
    holidays: Annotated[Text, Option(metavar="REGION", help="Whose public holidays are days off, such as DE-BY.")] = (
        None
    )
    sprint: Annotated[
        Text, Option(metavar="2w", help="The length of your sprints, 1w to 4w. [default: learned from the dates]")
    ] = None
    head: Annotated[int | None, Option(metavar="N", help="Use only the first N periods or failure times.")] = None
    end: Annotated[Text, Option(metavar="TIME", help="When observation stopped, for exact failure times.")] = None
    sheet: Annotated[Text, Option(metavar="NAME", help="The workbook's sheet.")] = None
    time: Annotated[Text, Option(metavar="COLUMN", help="The time or date column.")] = None
    failures: Annotated[Text, Option(metavar="COLUMN", help="The failures column.")] = None
    effort: Annotated[Text, Option(metavar="COLUMN", help="The effort column.")] = None
    resolved: Annotated[Text, Option(metavar="COLUMN|none", help="When bugs were closed, or how many were.")] = None
    closed: Annotated[
        list[str] | None, Option(metavar="STATUS,...", help="The statuses of closed bugs. Every other one is open.")
    ] = None
    also_closed: Annotated[
        list[str] | None, Option(metavar="STATUS,...", help="Take these as closed, and the others as they are read.")
    ] = None
    also_open: Annotated[list[str] | None, Option(metavar="STATUS,...", help="Take these as open, likewise.")] = None
    covariates: Annotated[
        list[str] | None, Option(metavar="E,F,C", help="Columns that drive the failures, such as hours; repeatable.")
    ] = None
    shape: Annotated[Text, Option(metavar="KIND", help="counts, cumulative, widths, times, gaps or events.")] = None
    effort_shape: Annotated[Text, Option(metavar="KIND", help="per-period or cumulative.")] = None
    date_order: Annotated[Text, Option(metavar="dmy|mdy|ymd", help="How dates are written.")] = None
    decimal: Annotated[Text, Option(metavar="MARK", help="The decimal mark, . or ,")] = None
    encoding: Annotated[Text, Option(metavar="NAME", help="The file's encoding, such as cp1252.")] = None
    on_effort: Annotated[bool, Option("--on-effort", help="Use cumulative effort as the time axis.")] = False


@dataclass(frozen=True)
class Pulling:
    tracker: Annotated[
        Text, Option(metavar="NAME", help="github, gitlab, jira, azure or redmine, if the address does not show it.")
    ] = None
    query: Annotated[Text, Option(help="The tracker's own filter: a label, JQL or WIQL. [default: all bugs]")] = None


@dataclass(frozen=True)
class Summaries:
    junit: Annotated[Path | None, Option(metavar="FILE", help="Write JUnit XML, with a test case for each gate.")] = (
        None
    )
    markdown: Annotated[Path | None, Option(metavar="FILE", help="Write a summary for a job's page.")] = None


@dataclass(frozen=True)
class Showing:
    json: Annotated[bool, Option("--json", help="Print JSON and nothing else.")] = False
    export: Annotated[Path | None, Option(metavar="FILE", help="Save the table (.csv, .md or .tex).")] = None
