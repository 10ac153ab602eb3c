"""`dissertation optimizer`."""

from dissertation.cli import command as shared

command = shared.engine_group(
    "optimizer", "The optimizer takes a Python function, so its example is a script."
)
shared.add_example(
    command, lambda: {"fit.py": shared.example_text("optimizer.py")}, "python {fit.py}"
)
