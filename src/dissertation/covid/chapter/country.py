"""The period and the states."""

import datetime

START, END = datetime.date(2020, 9, 15), datetime.date(2021, 5, 31)

# In the order of the official keys 01 to 16, with which every county's key begins.
STATES = {
    "SH": "Schleswig-Holstein",
    "HH": "Hamburg",
    "NI": "Lower Saxony",
    "HB": "Bremen",
    "NW": "North Rhine-Westphalia",
    "HE": "Hesse",
    "RP": "Rhineland-Palatinate",
    "BW": "Baden-Württemberg",
    "BY": "Bavaria",
    "SL": "Saarland",
    "BE": "Berlin",
    "BB": "Brandenburg",
    "MV": "Mecklenburg-Vorpommern",
    "SN": "Saxony",
    "ST": "Saxony-Anhalt",
    "TH": "Thuringia",
}

# The age groups of the Robert Koch Institute (RKI), by lowest age.
RKI_AGES = {0: "00-04", 5: "05-14", 15: "15-34", 35: "35-59", 60: "60-79", 80: "80+"}
