"""The error that a build shows without a traceback."""


class BuildError(Exception):
    """A problem that the user can mend from the message alone."""
