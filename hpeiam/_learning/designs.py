"""What each of the corrector's systems looks at. Chosen by cross-validation: rerun the benchmark after a change."""

from .rulebase import Design

_RATES = ("latest", "lately", "lasting", "average", "adaptive", "lowest", "evenness", "lasting_evenness")
_SHAPE = ("memory", "empty", "quiet", "start", "timing", "trend", "level", "length")
_MODEL = ("excess", "misfit", "model", "disagreement", "ahead", "reach")
_ALL = (*_RATES, *_SHAPE, *_MODEL)
_SPLITTING = ("average", "latest", "wander", "memory", "density", "length", "ahead")

STAGES = (
    # Test campaigns are too few for a whole rule of their own: it makes them over-confident.
    Design(_ALL, (("kind",),), ridge=0.55, pull=25, kinds=(("test", "ongoing"), ("release",), (None,))),
    Design(_ALL, tuple((name,) for name in _SPLITTING), ridge=0.55, pull=27),
    # The cleaner the fit and the more failures show it, the more the model is followed.
    Design(("model_gap", "reach"), (("kind", "misfit", "level"),), ridge=550, pull=0.3, simulated=12),
    # Not told the kind, sparse counts that never stay empty for long point to a test campaign.
    Design(
        ("lull", "reach", "length"),
        (("kind", "empty"), ("kind", "density")),
        ridge=550,
        pull=0.5,
        kinds=(("test", "ongoing", "release"), (None,)),
        least_share=0.3,
    ),
    # With so few inputs, test campaigns can speak for themselves: there, a lull in sparse counts is usually a pause.
    Design(
        ("lull", "reach", "length", "timing"),
        (("kind", "density"),),
        ridge=550,
        pull=0.16,
        least_share=0.3,
        simulated=3,
    ),
)
SPREAD = Design(
    (
        "ahead",
        "change",
        "misfit",
        "wander",
        "level",
        "length",
        "lasting",
        "latest",
        "evidence",
        "disagreement",
        "swing",
        "clean",
        "timing",
    ),
    (("kind",),),
    ridge=0.055,
    pull=10,
    least_share=0.2,
)
REFINING = Design(("lull", "latest", "reach"), (("kind",),), ridge=2, pull=4)
