"""The `dissertation` command. It imports nothing heavy, so that help comes at once."""

import importlib
import importlib.util

import click

ENGINES = {
    "aging": "Fit a dynamic latent factor model to a panel.",
    "careers": "Simulate a policy in the career model, or rank policies under uncertainty.",
    "covid": "Simulate a scenario of the German epidemic against its baseline.",
    "demography": "Solve for steady states or a transition, given a population.",
    "disability": "Fit a semiparametric double-index model to a binary outcome.",
    "health": "Fit a hidden Markov model to a panel.",
    "insurance": "Evaluate or optimize a schedule of unemployment benefits.",
    "mismatch": "Measure labor market mismatch in a panel of sectors.",
    "optimizer": "Get a script that fits a slow model without derivatives.",
}
PROJECT = {
    "build": "Build the thesis, the scorecard and the gallery.",
    "data": "List the data sources and restricted slots, or check a file.",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*ENGINES, *PROJECT]

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in self.list_commands(ctx):
            return None
        module = f"dissertation.{name}.cli" if name in ENGINES else f"dissertation.cli.{name}"
        if not importlib.util.find_spec(module):  # a study in the layout of the first release
            module = f"dissertation.cli.studies.{name}"
        return importlib.import_module(module).command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in {"Engines": ENGINES, "The replication": PROJECT}.items():
            with formatter.section(title):
                formatter.write_dl(list(commands.items()))


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="dissertation")
def main() -> None:
    """Replications of economic studies, and their engines for your own files.

    \b
    Each engine has an example to start from:
      dissertation mismatch example demo
      dissertation mismatch measure demo/synthetic_panel.csv --out demo/results
    """
