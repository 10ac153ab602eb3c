"""Recompute scores at full size, and compare them with the recorded scorecard in `default.csv`.

By default only the cheap ones are built. A commit that changes a result runs this with `--record`.
"""

import os
import shutil
import subprocess
import sys

import click

from dissertation.pipeline.exhibits.scorecard import read_scorecard
from dissertation.pipeline.project import BLD
from tests.scorecard.comparison import CHEAP, RECORDED, RECORDED_CONCLUSIONS, compare, rows_of
from tests.scorecard.readme import README, with_verdicts


@click.command(help=__doc__)
@click.option("--all", "everything", is_flag=True, help="Build and compare every row.")
@click.option(
    "--record",
    is_flag=True,
    help="Build every row, and record it, in the README too.",
)
def main(everything, record):
    sets = [f"{study}/results/scores/{name}.json" for study in CHEAP for name in CHEAP[study]]
    products = ["bld/scorecard.csv", "bld/conclusions.csv"] if everything or record else sets
    command = [sys.executable, "-m", "pytask", "-k", " or ".join(products)]
    environment = os.environ | {"DISSERTATION_PROFILE": "default"}
    if code := subprocess.call(command, env=environment):
        sys.exit(code)
    rows = read_scorecard(BLD / "scorecard.csv") if everything or record else rows_of(CHEAP)
    changes, n_other = compare(rows, read_scorecard(RECORDED))
    print(*changes, sep="\n")
    print(
        f"Of {len(rows)} rows, {len(changes)} differ from the recorded scorecard, and "
        f"{n_other} were left out, since this build has other data."
    )
    if record:
        shutil.copyfile(BLD / "scorecard.csv", RECORDED)
        shutil.copyfile(BLD / "conclusions.csv", RECORDED_CONCLUSIONS)
        README.write_text(with_verdicts(README.read_text("utf-8")), "utf-8")
    elif changes:
        sys.exit("If that is meant, run this with --record and say why in the commit.")


main()
