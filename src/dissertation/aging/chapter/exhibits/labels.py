"""The printed names of sexes, factors, measures, populations and scenarios."""

SEXES = {"female": "Women", "male": "Men"}
STAGES = {68: "Ages 68–73", 74: "Ages 74–79", 80: "Ages 80–85", 86: "Ages 86–91"}
FACTORS = {
    "physical": "Physical capacity",
    "cognitive": "Cognitive capacity",
    "exercise": "Exercise",
    "stimulation": "Stimulation",
}
MEASURES = {
    "frailty_reversed": "Frailty (reversed)",
    "mobility": "Mobility",
    "large_muscle_index": "Large muscles",
    "self_reported_health": "Self-rated health",
    "grip_strength": "Grip strength",
    "serial_7_subtraction": "Serial 7",
    "vocabulary": "Vocabulary",
    "immediate_word_recall": "Immediate recall",
    "delayed_word_recall": "Delayed recall",
    "self_rated_memory": "Self-rated memory",
    "moderate_activity": "Moderate activity",
    "vigorous_activity": "Vigorous activity",
    "light_activity": "Light activity",
    "reading": "Reading",
    "listening_to_music": "Music",
    "stimulating_hobbies": "Hobbies",
    "communication": "Communication",
    "alive": "Alive",
}
POPULATIONS = {
    "true_survivors": "True factors, survivors",
    "true_all": "True factors, nobody dies",
    "true_until_86": "True factors, alive at 86",
    "filtered_survivors": "Filtered, survivors",
    "filtered_until_death": "Filtered, until death",
    "filtered_all": "Filtered, dead included",
    "everyone_at_80": "Filtered, dead only at 80",
}
EXPERIMENTS = {
    "with_shocks": "Mean over shocks",
    "stages_earlier": "Stages a period earlier",
    "stages_later": "Stages a period later",
}


def in_words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def term_label(term: str) -> str:
    """Of a transition. The shock has no term."""
    return term.replace("*", " × ") or "sd of the shock"
