"""What the exhibits call the engine's columns."""

SYMBOLS = {"h_st": "$H^{st}$", "h_lt": "$H^{lt}$", "y_st": "$Y^{st}$", "y_lt": "$Y^{lt}$"}
TRAITS = {
    "tightness": "Tightness",
    "efficiency": "Matching efficiency",
    "job_loss": "Job loss rate",
    "productivity": "Productivity",
}
AREAS = {"kldb1988_level1": "KldB 1988", "kldb2010_level1": "KldB 2010"}
PRODUCTIVITY = {"per_hour": "GDP per hour", "per_worker": "GDP per worker", "wage": "Median wage"}
