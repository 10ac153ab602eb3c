"""What a build says when it ends."""

from pathlib import Path

from dissertation.errors import shown
from dissertation.pipeline import settings
from dissertation.pipeline.basis import SMOKE_WARNING
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.data.sources import Source
from dissertation.pipeline.exhibits.conclusions import overview
from dissertation.pipeline.exhibits.scorecard import read_scorecard
from dissertation.pipeline.project import BLD


def closing_words(products: list[Path], missing: dict[Source, str], empty: list[Slot]) -> str:
    """Where the results are, the scorecard's counts, and which stand-ins were used."""
    lines = [f"{SMOKE_WARNING}."] if settings.is_smoke() else []
    if BLD / "thesis.pdf" in products:
        lines += [f"Thesis:    {shown(BLD / 'thesis.pdf')}"]
        lines += [f"Gallery:   {shown(BLD / 'index.html')}"] * (BLD / "index.html" in products)
        scorecards = [path for path in products if path == BLD / "scorecard.csv"]
    else:
        lines += [f"Chapter:   {shown(path)}" for path in products if path.name == "chapter.pdf"]
        scorecards = [path for path in products if path.match("bld/*/scorecard.csv")]
    for path in scorecards:
        conclusions = read_scorecard(path.with_name("conclusions.csv"))
        lines.append(f"Scorecard: {shown(path)}, with conclusions.csv and cells.csv beside it")
        lines += [f"  {sentence}" for sentence in overview(conclusions, read_scorecard(path))]
    lines.append("Stand-ins:" if missing or empty else "Stand-ins: none")
    for slot in empty:
        lines.append(f"  {slot.study}: restricted slot '{slot.name}' is empty. {slot.stand_in}")
    for source, reason in missing.items():
        lines.append(f"  {source.study}: {source.name} is missing ({reason}): {source.url}")
    if missing:
        folder = shown(settings.data_folder() / "<study>")
        lines.append(f"  Put missing files anywhere below {folder} and build again.")
    return "\n".join(lines)


def unfinished(is_current: dict[Path, bool]) -> str:
    """After a failure or Ctrl-C: which documents can be trusted."""
    lines = ["The build did not finish. The next one redoes only what is left."]
    documents = [p for p in is_current if p.name == "chapter.pdf" or p.parent == BLD]
    for label, state in {"Up to date:": True, "Missing or outdated:": False}.items():
        if paths := sorted(shown(path) for path in documents if is_current[path] == state):
            lines.append(f"{label} {', '.join(paths)}")
    return "\n".join(lines)
