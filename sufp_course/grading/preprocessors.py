"""What nbgrader does to a submission before running it. Only nbgrader imports this module."""

from typing import Any

from nbgrader import preprocessors


class ForgetDuplicates(preprocessors.DeduplicateIds):
    """nbgrader 0.9.6 empties a duplicate's metadata, and then trips on it when restoring cells."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        nb, resources = super().preprocess(nb, resources)
        for cell in nb.cells:
            if cell.metadata.get("nbgrader") == {}:
                del cell.metadata["nbgrader"]
        return nb, resources


SANITIZE = [
    preprocessors.ClearOutput,
    ForgetDuplicates,
    preprocessors.OverwriteKernelspec,
    preprocessors.OverwriteCells,
    preprocessors.CheckCellMetadata,
]
