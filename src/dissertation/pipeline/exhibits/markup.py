"""Text for captions and cells, rendered as LaTeX and as HTML.

It is plain Unicode with `$...$` for inline mathematics. Write a dollar sign as `\\$`.
"""

import html
import math
import re
import unicodedata

from latex2mathml.converter import convert

_MATHEMATICS = re.compile(r"(?<!\\)\$(.+?)(?<!\\)\$")
_SYMBOLS = {
    "−": "-", "≤": r"\le", "≥": r"\ge", "≈": r"\approx", "≠": r"\ne", "∞": r"\infty",
    "→": r"\to", "±": r"\pm", "×": r"\times", "·": r"\cdot", "‖": r"\|", "′": "'",
    "<": "<", ">": ">", "|": "|", "ς": r"\varsigma", "ϑ": r"\vartheta", "ϕ": r"\phi",
    "ϵ": r"\epsilon", "ϱ": r"\varrho", "ϖ": r"\varpi",
}  # fmt: skip
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))  # TeX has no name for them
_GREEK_ACCENTS = {
    "\u0300": r"\grave", "\u0301": r"\acute", "\u0304": r"\bar", "\u0306": r"\breve",
    "\u0308": r"\ddot", "\u0342": r"\tilde",
}  # fmt: skip
_ESCAPES = {character: "\\" + character for character in "&%#_${}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "[": "{[}",  # after a line break it would open an optional argument
    "*": "{*}",
    "\N{NO-BREAK SPACE}": "~",
}


def to_latex(text: str) -> str:
    return "".join(
        f"${part}$" if is_mathematics else "".join(map(_latex_character, part))
        for part, is_mathematics in _parts(text)
    )


def to_html(text: str) -> str:
    return "".join(
        convert(part) if is_mathematics else html.escape(part)
        for part, is_mathematics in _parts(text)
    )


def literal(text: str) -> str:
    """Text in which a dollar sign is only a dollar sign."""
    return text.replace("$", r"\$")


def without_tex_comments(text: str) -> str:
    """Empty each comment. Its percent sign stays, since it swallows the line break."""
    return re.sub(r"(\\.)|%.*", lambda match: match[1] or "%", text)


def format_number(value: float, spec: str | None = None) -> str:
    """Format with a true minus sign; by default to three significant digits or the whole part."""
    if spec is None:
        whole = math.isfinite(value) and (value == round(value) or abs(value) >= 100)
        spec = (",.0f" if abs(value) >= 10_000 else ".0f") if whole else "#.3g"
    text = format(value, spec)
    if not re.search(r"[1-9i]", text):
        text = text.lstrip("+-")  # no "-0.00"
    if match := re.fullmatch(r"(.+?)\.?e([-+]\d+)", text):
        return rf"${match[1]} \times 10^{{{int(match[2])}}}$"
    return text.rstrip(".").replace("-", "−").replace("inf", "∞")


def _parts(text: str) -> list[tuple[str, bool]]:
    return [
        (part, True) if index % 2 else (part.replace(r"\$", "$"), False)
        for index, part in enumerate(_MATHEMATICS.split(text))
    ]


def _latex_character(character: str) -> str:
    character = unicodedata.normalize("NFC", character)[0]  # Greek has twins of · and ;
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and unicodedata.name(base, "").startswith("GREEK"):
        # Greek is set in the fonts of mathematics, which have no breathings.
        letter = (
            rf"\mathrm{{{_LIKE_LATIN[base]}}}" if base in _LIKE_LATIN else _latex_character(base)
        )
        for mark in filter(_GREEK_ACCENTS.__contains__, marks):
            letter = f"{_GREEK_ACCENTS[mark]}{{{letter}}}"
        return rf"\ensuremath{{{letter}}}"
    if character in _SYMBOLS:
        return rf"\ensuremath{{{_SYMBOLS[character]}}}"
    if character in _LIKE_LATIN:
        return _LIKE_LATIN[character]
    if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
        letter = greek[2].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{letter.capitalize() if greek[1] == 'CAPITAL' else letter}}}"
    return _ESCAPES.get(character, character)
