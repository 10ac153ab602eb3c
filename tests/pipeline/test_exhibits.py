import pandas as pd
import pytest
from pypdf import PdfReader

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import new_figure, save_figure
from dissertation.pipeline.exhibits.findings import Number, save_numbers
from dissertation.pipeline.exhibits.markup import format_number, to_html, to_latex
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.typesetting.references import Reference, citation_macros


@pytest.mark.parametrize(
    ("value", "spec", "text"),
    [
        (0.2, None, "0.200"),
        (99.97, None, "100"),
        (2020, None, "2020"),
        (2_300_000.4, None, "2,300,000"),
        (-1.234, ".1f", "−1.2"),
        (-0.001, ".2f", "0.00"),
        (0.256, ".0%", "26%"),
        (-1.5e-7, None, r"$-1.50 \times 10^{-7}$"),
        (float("-inf"), None, "−∞"),
    ],
)
def test_number_format(value, spec, text):
    assert format_number(value, spec) == text


def test_markup():
    assert to_latex(r"5% of \$2 & $a_1$ λ") == r"5\% of \$2 \& $a_1$ \ensuremath{\lambda}"
    assert to_html(r"<b> \$2").startswith("&lt;b&gt; $2")


@pytest.mark.parametrize("basis", [Basis.STAND_IN, Basis.REAL_DATA])
def test_picture_itself_says_when_it_is_synthetic(tmp_path, basis):
    files = {suffix: tmp_path / f"f.{suffix}" for suffix in ("pdf", "png", "json")}
    save_figure(new_figure()[0], files, caption="C", basis=basis)
    text = PdfReader(files["pdf"]).pages[0].extract_text()
    assert ("synthetic" in text) == (basis == Basis.STAND_IN)


def test_table_rounds_for_reading_and_not_for_reuse(tmp_path):
    files = {suffix: tmp_path / f"s/tables/t.{suffix}" for suffix in ("tex", "csv", "json")}
    frame = pd.DataFrame({("", "Part"): "A", ("Fit", "Ours"): [0.12345, None], ("Fit", "N"): 7})
    options = {"formats": {("Fit", "Ours"): ".2f"}, "panels": ("", "Part")}
    save_table(frame, files, caption="C", basis=Basis.STAND_IN, **options)
    assert r"\multicolumn{2}{c}{Fit}" in files["tex"].read_text("utf-8")
    assert "0.12 & 7 \\\\\n– & 7" in files["tex"].read_text("utf-8")
    assert files["csv"].read_text().startswith("Part,Fit: Ours,Fit: N,basis\nA,0.12345,7,stand_in")


def test_label_shown_once_stays_in_every_row_of_the_csv(tmp_path):
    files = {suffix: tmp_path / f"s/tables/t.{suffix}" for suffix in ("tex", "csv", "json")}
    frame = pd.DataFrame({"Term": ["a", "a", "b"], "Value": [1, 2, 3]})
    save_table(frame, files, caption="C", basis=Basis.MODEL, once="Term")
    assert "a & 1 \\\\*\n & 2 \\\\\nb & 3" in files["tex"].read_text("utf-8")
    assert pd.read_csv(files["csv"])["Term"].tolist() == ["a", "a", "b"]


def test_nan_never_reaches_the_text(tmp_path):
    with pytest.raises(BuildError, match="'gain' is nan"):
        save_numbers({"gain": Number(float("nan"), Basis.MODEL)}, tmp_path / "n.json")


def test_same_authors_and_year_get_letters():
    references = {key: Reference(["Office, The"], 2020, key, "V") for key in ("x", "y")}
    macros = citation_macros(references, {"x", "y"})
    assert macros[:2] == [
        r"\definecitation{x}{Office}{2020a}",
        r"\definecitation{y}{Office}{2020b}",
    ]
