"""How the long tables of parameters are cut into pages."""

MEASURE_PARTS = ("physical", "others")
_INVESTMENTS = {"investments": ("exercise", "stimulation")}
TRANSITION_PARTS: dict[str, dict[str, tuple[str, ...]]] = {
    "nonlinear": {"physical": ("physical",), "cognitive": ("cognitive",), **_INVESTMENTS},
    "linear": {"capacities": ("physical", "cognitive"), **_INVESTMENTS},
}
