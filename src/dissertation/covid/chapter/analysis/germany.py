"""`Germany`, for use outside a build."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid.chapter.analysis.calibration import Calibration
from dissertation.covid.chapter.config import MODEL_DATA, PARAMETER_FILES, SLOT, STAND_INS
from dissertation.covid.chapter.data.given_files import GivenFiles, locate
from dissertation.covid.chapter.data.preparation import (
    missing_files,
    prepare_drivers,
    prepare_households,
    prepare_population,
)
from dissertation.covid.chapter.data.published import Published, read_published
from dissertation.numerics.limits import require_memory
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.files import read_json

FEWEST_HOUSEHOLDS, MOST_HOUSEHOLDS = 5_000, 50_000_000
BYTES_PER_HOUSEHOLD = 700


class Germany(Calibration):
    """The synthetic population and the inputs from which `model` makes the paper's epidemic.

    Get one with `from_build` or `from_files`, which prepare the arguments below.

    Args:
        persons: A row for each person: the columns of a `Population`, `household` and `occupation`.
        memberships: A row for each `person` (a row number) in a `group` of a recurrent `network`.
            That column is categorical, and the rows of a network stand together.
        drivers: By date: reported cases by state and by age and cumulative first doses, as counts
            for the whole country, and the share of workers who go to work, by state.
        published: The paper's parameter tables.
        stand_ins: For each input that rests on a stand-in, the files that were missing. It is
            kept as an attribute.

    Example:
        Without files, all data are invented stand-ins, which say nothing about Germany.

        >>> from dissertation.covid.chapter import Germany, as_described
        >>> germany = Germany.from_files(n_households=5_000)
        >>> germany.basis
        'stand_in'
        >>> germany.model(as_described, {"beta_work": 0.2}).beta["work"]
        0.2
    """

    published_estimates = Calibration.published_estimates  # named here as part of the interface

    def __init__(
        self,
        persons: pd.DataFrame,
        memberships: pd.DataFrame,
        drivers: pd.DataFrame,
        published: Published,
        stand_ins: Mapping[str, list[str]],
    ) -> None:
        super().__init__(persons, memberships, drivers, published)
        self.stand_ins = dict(stand_ins)

    @classmethod
    def from_build(cls, folder: str | os.PathLike[str] = "bld") -> "Germany":
        """Load what a build has prepared.

        Args:
            folder: The build's output folder, which holds `covid/data`.
        """
        paths = [Path(folder, "covid", "data", p.name) for p in (*MODEL_DATA.values(), STAND_INS)]
        if absent := [path for path in paths if not path.is_file()]:
            raise FileNotFoundError(f"There is no {absent[0]}. Build the study `covid` first.")
        persons, memberships, drivers = map(pd.read_parquet, paths[:-1])
        published = read_published(PARAMETER_FILES)
        return cls(persons, memberships, drivers, published, read_json(paths[-1]))

    @classmethod
    def from_files(cls, files: GivenFiles = None, *, n_households: int | None = None) -> "Germany":
        """Prepare the country in memory, as a build would, without writing or downloading.

        Args:
            files: A folder below which the public files are found by name, or their paths by
                name. Their checksums must hold. The microcensus is `restricted/microcensus.csv`
                (or .dta, .parquet) there, or has the key "microcensus". What is missing gets a
                stand-in and is listed in `stand_ins`.
            n_households: The paper's 1.15 million if None. Below some 100,000, chance decides
                whether and when the waves come.
        """
        published = read_published(PARAMETER_FILES)
        size = published["n_households"] if n_households is None else n_households
        checks.within(size, "n_households", FEWEST_HOUSEHOLDS, np.inf)
        require_memory(BYTES_PER_HOUSEHOLD * size, f"A population of {size:,} households")
        size = int(checks.whole(size, "n_households", FEWEST_HOUSEHOLDS, MOST_HOUSEHOLDS))
        slot, raw = locate(files)
        persons, memberships = prepare_population(
            prepare_households(slot, raw), raw, published, size
        )
        return cls(persons, memberships, prepare_drivers(raw), published, missing_files(slot, raw))

    @property
    def basis(self) -> str:
        """Either "real_data", or "stand_in" if an input was invented for want of a public file.

        Households that are raked from POLYMOD, for want of the microcensus, count as real.
        """
        return (Basis.STAND_IN if set(self.stand_ins) - {SLOT} else Basis.REAL_DATA).value
