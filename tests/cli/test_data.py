from pathlib import Path

import pandas as pd

from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.data.sources import packaged_data_of, sources_of
from dissertation.studies import STUDIES


def test_every_source_and_slot_is_listed(cli):
    listing = " ".join(cli("data --data .").stdout.split())
    for study in STUDIES:
        for source in [*sources_of(study).values(), *packaged_data_of(study)]:
            assert f"{study}/{source.name}: " in listing
            assert f"Licence {' '.join(source.licence.split())} Address {source.url}" in listing
        for slot in slots_of(study).values():
            assert f"{study}/{slot.name}: restricted slot, empty" in listing


def test_wrong_public_file(cli):
    name = next(iter(sources_of("aging")))
    Path("aging").mkdir()
    Path("aging", name).write_text("something else")
    assert f"aging/{name}: WRONG CHECKSUM" in cli("data --data . -k aging").stdout
    assert "The right file is at https://" in cli(f"data check aging/{name}", 1).stderr


def test_supplied_table_is_checked_against_its_schema(cli):
    slot = slots_of("aging")["hrs"]
    schema = cli("data schema aging/hrs").stdout
    assert all(f"\n{column.name} (" in schema for column in slot.columns)

    table = pd.DataFrame([{c.name: (c.values or [c.min or 0])[0] for c in slot.columns}])
    path = Path("aging/restricted/hrs.xlsx")
    path.parent.mkdir(parents=True)
    table.to_excel(path, index=False)
    assert "fit." in cli(f"data check {path}").stdout
    assert "aging/hrs: restricted slot, filled" in cli("data --data . -k aging").stdout

    table.assign(sex="m").to_csv("extract.csv", index=False)
    assert "names no single slot" in cli("data check extract.csv", 1).stderr
    message = cli("data check extract.csv --slot aging/hrs", 1).stderr
    assert "extract.csv, row 2, column sex: 'm' is none of" in message
