"""What several task files name in their signatures."""

from dissertation.pipeline.data.sources import sources_of
from dissertation.pipeline.study import Study

STUDY = Study("optimizer")
NIST = {name: STUDY.source(name) for name in sources_of("optimizer") if name != "testout.dat"}
RUNS = STUDY.result("runs.parquet")
