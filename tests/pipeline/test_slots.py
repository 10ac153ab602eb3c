from dataclasses import replace

import pandas as pd
import pytest

from dissertation.errors import BuildError
from dissertation.pipeline.data.slots import Column, Slot

COLUMNS = (
    Column("id", "text", ""),
    Column("age", "integer", "", min=0, max=120),
    Column("sex", "integer", "", values=(1, 2), may_be_missing=True),
)
SLOT = Slot("study", "panel", "", "", "", "", COLUMNS, key=("id",))


@pytest.mark.filterwarnings("ignore:study/panel")
def test_all_formats_give_the_same_table(tmp_path):
    frame = pd.DataFrame({"age": [3, 4], "id": ["01", "1"], "sex": [2, None], "extra": [0, 0]})
    frame.to_csv(tmp_path / "p.csv", index=False, encoding="utf-8-sig")
    frame.to_stata(tmp_path / "p.dta")
    frame.to_parquet(tmp_path / "p.parquet")
    frame.to_excel(tmp_path / "p.xlsx")
    for path in tmp_path.iterdir():
        pd.testing.assert_frame_equal(replace(SLOT, path=path).read(), frame[["id", "age", "sex"]])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,years,sex\na,1,1", "lacks the column.* It has: id, years, sex"),
        ("id,age,sex\n", "has no rows"),
        ("", "is empty"),
        ("id,age,sex\na,1,1\nb,old,1", "row 3, column age: 'old' is not a number"),
        ("id,age,sex\na,1.5,1", "row 2, column age: '1.5' is not a whole number"),
        ("id,age,sex\na,,1", "row 2, column age: the value is missing"),
        ("id,age,sex\na,-9,1", "'-9' is below 0"),
        ("id,age,sex\na,1,3", "column sex: '3' is none of"),
        ("id,age,sex\na,1,1\na,2,1", "row 3: repeats the id"),
    ],
)
def test_bad_table_is_refused_with_its_place(tmp_path, text, words):
    (tmp_path / "panel.csv").write_text(text)
    with pytest.raises(BuildError, match=rf"panel\.csv.*{words}"):
        replace(SLOT, path=tmp_path / "panel.csv").read()


def test_options_beside_the_table_settle_what_is_ambiguous(tmp_path):
    slot = replace(SLOT, path=tmp_path / "panel.csv")
    slot.path.write_text("id,age,sex\nb,1,9\na,2,1")
    with pytest.raises(BuildError, match=r'use missing = \["9"\] in .*panel\.toml'):
        slot.read()
    (tmp_path / "panel.toml").write_text('missing = ["9"]')
    with pytest.warns(UserWarning, match="sex is missing in 1 row"):
        assert slot.read()["sex"].isna().tolist() == [False, True]
