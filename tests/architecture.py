"""The import rules, as an import-linter contract that covers a new study without being told."""

from importlinter import Contract, ContractCheck, output

# What each shared package may import, besides itself.
SHARED = {
    "errors": set(),
    "numerics": set(),
    "reading": {"errors", "numerics"},
    "pipeline": {"errors", "numerics", "reading"},
}
FOR_ALL = {"cli", "studies", *SHARED}
NOT_FOR_ENGINES = {"pytask", "matplotlib", "pooch", "dfols", "pybobyqa"}
# Data flows this way through a chapter, so a part imports only those before it.
FLOW = ("config", "data", "analysis", "exhibits", "numbers", "scores")


def objection(importer, imported):
    """Why the one module may not import the other, or None."""
    _, home, part, section, *_ = [*importer.split("."), "", "", ""]
    package, target, target_part, target_section, *_ = [*imported.split("."), "", "", ""]
    is_library = home not in {"pipeline", "cli"} and part not in {"chapter", "cli"}
    if package != "dissertation":
        if package == "matplotlib" and part == "chapter" and section in FLOW[:3]:
            return "only exhibits draw"
        return "an engine is a library" if is_library and package in NOT_FOR_ENGINES else None
    if home in SHARED:
        return None if target in {home, "", *SHARED[home]} else "shared code knows no study"
    if is_library and (
        target in {"pipeline", "reading", "cli"} or target_part in {"chapter", "cli"}
    ):
        return "an engine is a library"
    if home not in FOR_ALL and target not in {home, "", *FOR_ALL}:
        is_optimizer = target == "optimizer" and target_part not in {"chapter", "cli"}
        return None if is_optimizer else "studies are independent"
    if part == "chapter" and "cli" in (target, target_part):
        return "a chapter has no use for commands"
    is_within = part == target_part == "chapter" and {section, target_section} <= set(FLOW)
    makes_stand_in = "stand_in" in importer and target_section == "analysis"
    if is_within and not makes_stand_in and FLOW.index(section) < FLOW.index(target_section):
        return f"data flows from {section} to {target_section}"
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
