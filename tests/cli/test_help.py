import subprocess
import sys
from importlib.metadata import version

import click
import pytest

from dissertation.cli.main import ENGINES, main


def test_help_imports_nothing_heavy():
    """This is what makes it answer at once."""
    program = """
import sys
from dissertation.cli.main import main
main(["--help"], standalone_mode=False)
heavy = {"numpy", "pandas", "numba", "jax", "matplotlib", "pytask"}
print(*heavy & set(sys.modules), file=sys.stderr)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stderr.strip() == ""
    assert all(name in done.stdout for name in ENGINES)


def test_version(cli):
    assert version("dissertation") in cli("--version").stdout


@pytest.mark.parametrize("study", ENGINES)
def test_examples_in_the_help_use_flags_that_exist(cli, study):
    commands = main.get_command(click.Context(main), study).commands
    assert "example" in commands
    for name in set(commands) - {"example"}:
        lines = cli(f"{study} {name} --help").stdout.splitlines()
        examples = [
            line for line in lines if line.strip().startswith(f"dissertation {study} {name}")
        ]
        used = {word for line in examples for word in line.split() if word.startswith("--")}
        assert used
        assert used <= {flag for option in commands[name].params for flag in option.opts}
