"""From packages, files, slots or stand-ins to age profiles, each of which carries its basis."""

from pathlib import Path
from typing import Any

from pytask import task

from dissertation.errors import BuildError
from dissertation.insurance.chapter.inputs import (
    CALIBRATIONS,
    ECON_ARK,
    EVIDENCE,
    PUBLISHED,
    RDATASETS,
    SIDE_GRID,
    STATE_FILES,
    STUDY,
    Nodes,
)
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.files import write_json, write_parquet
from dissertation.pipeline.settings import by_profile

FROM_EARNINGS = {name: EVIDENCE[name] for name in ("wages", "tenure", "benefits", "states")}


def task_estimate_labor_force(
    slot: Slot = STUDY.slot("cps_panel"),
    files: dict[str, Path] = PUBLISHED,
    persons: int = by_profile(smoke=6_000, default=100_000, paper=400_000),
    produces: Path = EVIDENCE["labor_force"],
) -> None:
    from dissertation.insurance.chapter.evidence import labor_force_profiles
    from dissertation.insurance.chapter.published import Published
    from dissertation.insurance.chapter.stand_in import simulate_panel

    economy = Published.read(files).economy
    panel = slot.read() if slot.path else slot.check(simulate_panel(economy, persons))
    basis = Basis.REAL_DATA if slot.path else Basis.STAND_IN
    try:
        write_parquet(labor_force_profiles(panel).assign(basis=basis.value), produces)
    except ValueError as error:
        raise BuildError(str(error)) from None


def task_estimate_earnings(
    rdatasets: str | None = RDATASETS,
    state_files: dict[str, Any] = STATE_FILES,
    files: dict[str, Path] = PUBLISHED,
    produces: dict[str, Path] = FROM_EARNINGS,
) -> None:
    from dissertation.insurance.chapter import evidence, samples, stand_in
    from dissertation.insurance.chapter.published import Published

    workers = samples.read_workers() if rdatasets else stand_in.simulate_workers()
    by_tenure = samples.read_tenure_samples() if rdatasets else {"Simulated men": workers}
    basis = Basis.OTHER_DATA if rdatasets else Basis.STAND_IN
    wages = evidence.relative_wages(workers, Published.read(files).economy.shares)
    write_parquet(wages.assign(basis=basis.value), produces["wages"])
    write_parquet(evidence.tenure_profiles(by_tenure).assign(basis=basis.value), produces["tenure"])

    has_rules = all(state_files.values())
    states = samples.read_states(**state_files) if has_rules else stand_in.simulate_states()
    basis = basis if has_rules else Basis.STAND_IN
    tables = evidence.benefit_profiles(workers, *states)
    for name, table in zip(("benefits", "states"), tables, strict=True):
        write_parquet(table.assign(basis=basis.value), produces[name])


def task_estimate_wealth(
    slot: Slot = STUDY.slot("scf_households"),
    econ_ark: str | None = ECON_ARK,
    produces: Path = EVIDENCE["wealth"],
) -> None:
    from dissertation.insurance.chapter.evidence import wealth_ratios
    from dissertation.insurance.chapter.samples import read_wealth_summary
    from dissertation.insurance.chapter.stand_in import simulate_households

    if slot.path:
        ratios, basis = wealth_ratios(slot.read()), Basis.REAL_DATA
    elif econ_ark:
        ratios, basis = read_wealth_summary(), Basis.OTHER_DATA
    else:
        ratios, basis = wealth_ratios(slot.check(simulate_households())), Basis.STAND_IN
    write_parquet(ratios.assign(basis=basis.value), produces)


for moment, source in {"wages": "wages", "unemployment": "labor_force"}.items():

    @task(id=moment)
    def task_calibrate(
        files: dict[str, Path] = PUBLISHED,
        moment: str = moment,
        evidence: Path = EVIDENCE[source],
        nodes: Nodes = SIDE_GRID,
        rounds: int = by_profile(smoke=1, default=10, paper=10),
        produces: Path = CALIBRATIONS[moment],
    ) -> None:
        import pandas as pd

        from dissertation.insurance.chapter.published import Published
        from dissertation.insurance.chapter.runs import quiet_if_tiny, recalibrate

        published, targets = Published.read(files), pd.read_parquet(evidence)
        with quiet_if_tiny(nodes):
            write_json(recalibrate(published, moment, targets, nodes, rounds), produces)
