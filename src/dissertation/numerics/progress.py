"""How long work tells its caller where it stands."""

from collections.abc import Callable

Progress = Callable[[str], None] | None


def tell(progress: Progress, message: str) -> None:
    if progress is not None:
        progress(message)
