"""The rows of the thesis's appendices, as TeX. Their headings and prose stand in `paper/`."""

import csv
import platform
import re

from dissertation.errors import BuildError, shown
from dissertation.pipeline import settings
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.data.sources import installed_version, packaged_data_of, sources_of
from dissertation.pipeline.exhibits.markup import format_number, literal, to_latex
from dissertation.pipeline.project import BLD
from dissertation.pipeline.running.times import cpu_seconds_of
from dissertation.pipeline.typesetting.chapters import Chapter

Products = dict[str, list[str]]  # by task, relative to bld/
DEPARTURE_COLUMNS = ["topic", "paper", "ours", "reason", "effect"]
PACKAGES = ("dissertation", "pytask", "numpy", "scipy", "pandas", "numba", "jax", "optimagic")
_NUMBER = re.compile(r"\\\{((?:[a-z0-9]|\\_)+)\\\}")  # {name}, once it is escaped


def of_study(chapter: Chapter, products: Products) -> dict[str, str]:
    return {
        "departures": _departures(chapter),
        "data": _data(chapter),
        "seeds": to_latex(chapter.fact("seeds")),
        "exhibits": _exhibits(chapter, products),
    }


def of_thesis(chapters: list[Chapter], products: Products) -> dict[str, str]:
    versions = [f"{name}~{installed_version(name)}" for name in PACKAGES if installed_version(name)]
    return {
        "software": ", ".join([f"Python~{platform.python_version()}", *versions]),
        "system": _plain(f"{platform.system()} on {platform.machine()}"),
        "profile": settings.profile(),
        "times": _times(chapters, products),
        "stand_ins": _stand_ins(chapters),
    }


def _departures(chapter: Chapter) -> str:
    assert chapter.departures
    with chapter.departures.open(encoding="utf-8", newline="") as stream:
        header, *rows = list(csv.reader(stream)) or [[]]
    known = {name for name, record in chapter.findings() if "text" in record}
    lines = []
    for line, row in enumerate(rows, 2):
        place = f"{shown(chapter.departures)}, row {line}"
        if header != DEPARTURE_COLUMNS or len(row) != len(header) or not all(row):
            raise BuildError(f"{place}: each row needs {', '.join(DEPARTURE_COLUMNS)}.")
        cells = "".join(f"{{{to_latex(cell)}}}" for cell in row)
        if unknown := {name.replace("\\", "") for name in _NUMBER.findall(cells)} - known:
            raise BuildError(f"{place}: {chapter.study} saves no number {min(unknown)!r}.")
        results = _NUMBER.sub(lambda match: r"\result{%s}" % match[1].replace("\\", ""), cells)  # noqa: UP031
        lines.append(rf"\departure{results}")
    return "\n".join(lines)


def _data(chapter: Chapter) -> str:
    entries = []
    for name, source in sources_of(chapter.study).items():
        status = "used" if chapter.sources[name] else "missing"
        entries.append((name, status, source.description, source.maker, source.licence, source.url))
    for data in packaged_data_of(chapter.study):
        status = f"used, from {data.package}" if installed_version(data.package) else "missing"
        entries.append((data.name, status, data.description, data.maker, data.licence, data.url))
    for name, slot in slots_of(chapter.study).items():
        status = f"restricted, {'supplied' if chapter.filled[name] else 'not supplied'}"
        about = slot.description.split(". ")[0]
        entries.append((name, status, about, slot.holder, "the holder's terms", slot.address))
    # Files of one folder that differ in nothing but their names share an entry.
    groups: dict[tuple[str, ...], dict[str, str]] = {}
    for name, *facts, address in entries:
        groups.setdefault((address.rpartition("/")[0], *facts), {})[name] = address
    lines = []
    for (folder, *facts), files in groups.items():
        words = [_plain(text).rstrip(".") for text in (", ".join(files), *facts)]
        address = f"{folder}/" if len(files) > 1 else next(iter(files.values()))
        lines.append(r"\dataset" + "".join(f"{{{w}}}" for w in (*words, _link(address))))
    return "\n".join(lines)


def _exhibits(chapter: Chapter, products: Products) -> str:
    maker = {BLD / product: task for task, made in products.items() for product in made}
    rows = []
    for record, exhibit in chapter.figures_and_tables().items():
        kind = record.parent.name[:-1]
        cells = [
            rf"\exhibitref{{{kind.capitalize()}}}{{{kind[:3]}:{chapter.study}:{record.stem}}}",
            _breakable(record.stem),
            _breakable(maker[record].rpartition("/")[2]),
            ", ".join(basis.word for basis in exhibit.basis),
            to_latex(exhibit.replicates or "–"),
        ]
        rows.append(" & ".join(cells) + r" \\")
    return "\n".join(rows)


def _times(chapters: list[Chapter], products: Products) -> str:
    """Without the documents, which may be typeset before or after this one."""
    rows, everything = [], []
    for chapter in chapters:
        own = [
            cpu_seconds_of(task)
            for task, made in products.items()
            if any(p.startswith(f"{chapter.study}/") and "chapter.pdf" not in p for p in made)
        ]
        everything += own
        rows.append(_time_row(to_latex(chapter.fact("title")), own))
    return "\n".join([*rows, r"\midrule", _time_row("All", everything)])


def _time_row(title: str, seconds: list[float | None]) -> str:
    known = [value for value in seconds if value is not None]
    figures = [sum(known), max(known)] if known == seconds and known else []
    cells = [format_number(value, ",.0f") for value in figures] or ["--", "--"]
    return rf"{title} & {len(seconds)} & {' & '.join(cells)} \\"


def _stand_ins(chapters: list[Chapter]) -> str:
    """For the title page."""
    places = []
    for chapter in filter(Chapter.uses_stand_in, chapters):
        exhibits = chapter.figures_and_tables().values()
        count = sum(Basis.STAND_IN in exhibit.basis for exhibit in exhibits)
        extent = f"{count} of {len(exhibits)} exhibits" if count else "numbers in the text"
        places.append(rf"Chapter~\ref{{chapter:{chapter.study}}} ({extent})")
    files = [path for chapter in chapters for path in chapter.sources.values()]
    words = f"Synthetic stand-ins, which replicate nothing, underlie {', '.join(places)}."
    words = words if places else "No result rests on a synthetic stand-in."
    if missing := files.count(None):
        words += rf" \textcolor{{warning}}{{{missing} of {len(files)} public files were missing.}}"
    return words


def _plain(text: str) -> str:
    return to_latex(literal(" ".join(text.split()))).replace("--", "-{}-")


def _breakable(name: str) -> str:
    broken = re.sub(r"(\\_|::)", r"\1\\allowbreak{}", _plain(name))
    return r"\texttt{" + broken.replace("{[}", r"\allowbreak{[}") + "}"


def _link(address: str) -> str:
    if "://" not in address:
        return f"Available {_plain(address)}."
    # Inside another macro's argument, these two need a backslash.
    return r"\url{" + re.sub(r"([%#])", r"\\\1", address) + "}"
