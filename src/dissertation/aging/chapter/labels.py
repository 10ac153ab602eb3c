"""The paper's factors, measures and ages, and their names in exhibits."""

SEXES = {"female": "Women", "male": "Men"}
FORMS = ("nonlinear", "linear")
AGES = tuple(range(68, 93, 2))
STAGES = {68: "68–73", 74: "74–79", 80: "80–85", 86: "86–91"}
FACTORS = {
    "physical": "Physical capacity",
    "cognitive": "Cognitive capacity",
    "exercise": "Exercise",
    "stimulation": "Stimulation",
}
CAPACITIES = ("physical", "cognitive")
# The first measure of each factor is normalized.
MEASURES_OF = {
    "physical": {
        "frailty_reversed": "Frailty (reversed)",
        "mobility": "Mobility",
        "large_muscle_index": "Large muscles",
        "self_reported_health": "Self-rated health",
        "grip_strength": "Grip strength",
    },
    "cognitive": {
        "serial_7_subtraction": "Serial 7",
        "vocabulary": "Vocabulary",
        "immediate_word_recall": "Immediate recall",
        "delayed_word_recall": "Delayed recall",
        "self_rated_memory": "Self-rated memory",
    },
    "exercise": {
        "moderate_activity": "Moderate activity",
        "vigorous_activity": "Vigorous activity",
        "light_activity": "Light activity",
    },
    "stimulation": {
        "reading": "Reading",
        "listening_to_music": "Music",
        "stimulating_hobbies": "Hobbies",
        "communication": "Communication",
    },
}
MEASURES = {name: label for group in MEASURES_OF.values() for name, label in group.items()}
VARY_WITH_AGE = ("grip_strength", "self_rated_memory")
SCENARIOS = {
    "exercise_low": ("exercise", 0.25),
    "exercise_high": ("exercise", 0.75),
    "stimulation_low": ("stimulation", 0.25),
    "stimulation_high": ("stimulation", 0.75),
}
INTERVENTION_AGE, HORIZON, OUTCOME_AGE = 80, 3, 86
CLIP = 4.0  # the quadratics explode in the tails


def scenario_label(scenario: str) -> str:
    return scenario.replace("_", " ").capitalize()
