"""Names as the exhibits print them."""

from dissertation.covid.chapter.country import RKI_AGES

SETTINGS = {
    "household": "Household",
    "work": "Work",
    "other": "Other",
    "school": "School",
    "childcare": "Childcare",
}
VARIANT_LABELS = {
    "as_published": "As published",
    "home_office": "1. Home office",
    "rapid_isolation": "2. Isolation after a rapid test",
    "pair_multipliers": "3. Multipliers on pairs",
    "childcare_thresholds": "4. Childcare thresholds",
    "sensitivity_and_weekends": "5. Sensitivity and weekends",
    "single_count": "6. Cases counted once",
    "as_described": "All six: as described",
}


def age_label(lowest: int) -> str:
    older = [age for age in RKI_AGES if age > lowest]
    return f"Ages {lowest}–{older[0] - 1}" if older else f"Ages {lowest} and over"
