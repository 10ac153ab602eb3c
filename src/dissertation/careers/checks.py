"""Names of parameters in messages."""

import difflib
from collections.abc import Collection, Iterable


def require_known(names: Iterable[str], known: Collection[str], place: str) -> None:
    unknown = [name for name in names if name not in known]
    if unknown:
        close = difflib.get_close_matches(str(unknown[0]), known, n=1)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise ValueError(f"Unknown parameters in {place}: {listed(unknown)}.{hint}")


def listed(names: list[str], most: int = 6) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more
