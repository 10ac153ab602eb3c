"""Ship the inputs of the build inside the wheel, for `dissertation build`."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ProjectFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        # data/raw holds downloads and users' own files, which must never be distributed.
        tables = [path for path in (root / "data").iterdir() if path.name != "raw"]
        for path in [root / "tasks.py", root / "paper", *tables]:
            inside = path.relative_to(root).as_posix()
            build_data["force_include"][str(path)] = f"dissertation/_project/{inside}"
