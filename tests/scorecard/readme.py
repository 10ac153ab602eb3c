"""The README's table of verdicts, from the recorded build."""

import re
from pathlib import Path

from dissertation.pipeline.exhibits.conclusions import OUTCOMES, counts, overview, verdict_of
from dissertation.pipeline.exhibits.scorecard import VERDICTS, read_scorecard
from dissertation.studies import STUDIES
from tests.scorecard.comparison import RECORDED, RECORDED_CONCLUSIONS

README = Path(__file__).parents[2] / "README.md"
BLOCK = re.compile(r"(?<=<!-- verdicts -->\n).*(?=<!-- end of verdicts -->)", re.DOTALL)
HEADER = "| study | verdict | conclusions: hold, fail, untested | headlines: match, differ, open |"


def with_verdicts(text):
    conclusions, scores = read_scorecard(RECORDED_CONCLUSIONS), read_scorecard(RECORDED)
    lines = [HEADER, "|---|---|---|---|"]
    for study in STUDIES:
        own = [[row for row in rows if row["study"] == study] for rows in (conclusions, scores)]
        lines.append(_line(f"[{study}](docs/{study}.md)", verdict_of(*own), *own))
    lines += [_line("all", "", conclusions, scores), "", *overview(conclusions, scores)[2:], ""]
    new, n = BLOCK.subn("\n".join(lines), text)
    assert n == 1, "The README has lost the marks around its table."
    return new


def _line(name, verdict, conclusions, scores):
    claims, headlines = counts(conclusions), counts(scores, "headline")
    cells = [
        ", ".join(str(found[v]) for v in names)
        for found, names in ((claims, OUTCOMES), (headlines, VERDICTS))
    ]
    return "| " + " | ".join([name, verdict, *cells]) + " |"
