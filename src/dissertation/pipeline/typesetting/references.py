"""Author-year citations and the reference list, since the embedded TeX has no BibTeX."""

import itertools
import re
import string
import tomllib
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from dissertation.errors import BuildError, shown
from dissertation.pipeline.exhibits.markup import literal, to_latex, without_tex_comments


@dataclass(frozen=True)
class Reference:
    authors: list[str]  # "Surname, Given names", or an institution; "others" may end the list
    year: int
    title: str
    venue: str

    @property
    def short_authors(self) -> str:
        surnames = [author.split(",")[0] for author in self.authors]
        if len(surnames) > 3 or "others" in surnames:
            return f"{surnames[0]} et al."
        return _listed(surnames)

    def entry(self, year: str) -> str:
        """The first author stays inverted, for the alphabet."""
        others = [" ".join(reversed(author.split(", ", 1))) for author in self.authors[1:]]
        title = self.title if self.title[-1] in "?!." else f"{self.title}."
        opening = f"{_listed([self.authors[0], *others])} ({year}). {title}"
        return rf"{to_latex(literal(opening))} \emph{{{to_latex(literal(self.venue))}}}."


def read_references(paths: list[Path]) -> dict[str, Reference]:
    references: dict[str, Reference] = {}
    for path in paths:
        for key, fields in tomllib.loads(path.read_text(encoding="utf-8")).items():
            try:
                reference = Reference(**fields)
            except TypeError:
                raise BuildError(
                    f"{shown(path)}: [{key}] must have authors, year, title and venue."
                ) from None
            if references.setdefault(key, reference) != reference:
                raise BuildError(f"{shown(path)}: [{key}] stands in another file, differently.")
    return references


def cited_keys(tex: str) -> set[str]:
    groups = re.findall(r"\\cite[tp]\s*(?:\[[^\]]*\])?\{([^}]*)\}", without_tex_comments(tex))
    return {key.strip() for group in groups for key in group.split(",")}


def citation_macros(references: dict[str, Reference], cited: set[str]) -> list[str]:
    r"""Define each cited key and `\referenceitems`. TeX itself reports an unknown key."""
    known = sorted(cited & references.keys(), key=lambda key: _alphabetical(references[key]))
    lines, items = [], []
    for (authors, year), group in itertools.groupby(
        known, key=lambda key: (references[key].short_authors, references[key].year)
    ):
        keys = list(group)
        for key, letter in zip(keys, string.ascii_lowercase, strict=False):
            label = f"{year}{letter if len(keys) > 1 else ''}"
            lines.append(rf"\definecitation{{{key}}}{{{to_latex(authors)}}}{{{label}}}")
            items.append(rf"\referenceitem{{{key}}}{{{references[key].entry(label)}}}")
    return [*lines, r"\newcommand{\referenceitems}{%", *items, "}"]


def _alphabetical(reference: Reference) -> tuple[str, int, str]:
    authors = unicodedata.normalize("NFKD", reference.short_authors).encode("ascii", "ignore")
    return authors.decode().lower(), reference.year, reference.title


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
