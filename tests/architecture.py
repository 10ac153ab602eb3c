"""The import rules, as an import-linter contract that covers a new study without being told."""

from importlinter import Contract, ContractCheck, output

SHARED = {"pipeline", "numerics", "cli", "studies"}
NOT_FOR_ENGINES = {"pytask", "matplotlib", "pooch", "dfols", "pybobyqa"}


def objection(importer, imported):
    """Why the one module may not import the other, or None."""
    _, home, *inside = [*importer.split("."), ""]
    package, target, *within = [*imported.split("."), ""]
    is_library = home not in {"pipeline", "cli"} and "chapter" not in inside
    if package != "dissertation":
        return "an engine is a library" if is_library and package in NOT_FOR_ENGINES else None
    if is_library and (target in {"pipeline", "cli"} or "chapter" in within):
        return "an engine is a library"
    if home in {"pipeline", "numerics"} and target not in {home, "numerics", ""}:
        return "shared code knows no study"
    if home not in SHARED and target not in {home, "pipeline", "numerics", ""}:
        is_optimizer = target == "optimizer" and "chapter" not in within
        return None if is_optimizer else "studies are independent"
    return None


class Architecture(Contract):
    def check(self, graph, verbose):
        breaches = [
            f"{importer} imports {imported}, but {reason}."
            for importer in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(importer))
            if (reason := objection(importer, imported))
        ]
        return ContractCheck(kept=not breaches, metadata={"breaches": breaches})

    def render_broken_contract(self, check):
        for breach in check.metadata["breaches"]:
            output.print_error(breach)
