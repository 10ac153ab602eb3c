"""The files and sizes that the tasks share."""

from dissertation.aging.chapter.labels import FORMS, SEXES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("aging")
PUBLISHED = {
    name: STUDY.published(f"params_{name}.csv")
    for name in ("initial", "measurement", "shocks", "transition")
}
HRS = STUDY.slot("hrs")
PANEL, PANEL_BASIS = STUDY.data("panel.parquet"), STUDY.basis(HRS)
FULL_PANEL = {"female": 6500, "male": 4200}
PANEL_SIZES = by_profile(smoke={"female": 512, "male": 512}, default=FULL_PANEL, paper=FULL_PANEL)
COHORT_SIZE = by_profile(smoke=2000, default=100_000, paper=200_000)
N_DRAWS = by_profile(smoke=20, default=1000, paper=5000)
MAX_EVALUATIONS = by_profile(smoke=12, default=1000, paper=2000)

VARIANTS = ("probit", "exact_moments")
FITS = {
    sex: {name: STUDY.result(f"fit_{sex}_{name}.json") for name in (*FORMS, *VARIANTS)}
    for sex in SEXES
}
COHORTS = {sex: STUDY.data(f"cohort_{sex}.parquet") for sex in SEXES}
FILTERED = {sex: STUDY.result(f"filtered_{sex}.parquet") for sex in SEXES}

SOURCES = {"paquid": STUDY.source("paquid.rda"), "cnlsy": STUDY.source("cnlsy_7_9_11.csv")}
OTHER_FORMS = {"paquid": ("linear", "translog"), "cnlsy": ("linear", "translog", "ces")}
OTHER_BASES = {name: STUDY.basis(file, real=Basis.OTHER_DATA) for name, file in SOURCES.items()}
OTHER_PANELS = {name: STUDY.data(f"{name}.parquet") for name in SOURCES}
OTHER_FITS = {
    name: {form: STUDY.result(f"fit_{name}_{form}.json") for form in forms}
    for name, forms in OTHER_FORMS.items()
}
