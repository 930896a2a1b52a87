"""Opening a copy of the course in JupyterLab."""

import os
import sys
from pathlib import Path

FIRST_LESSON = "notebooks/00_start_here.ipynb"


def launch(folder: Path, arguments: list[str]) -> None:
    """Serve `folder` on loopback, with Jupyter's token. `arguments` may override any setting."""
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # this environment's kernel comes first
    from jupyterlab.labapp import LabApp

    defaults = {
        ("--ServerApp.ip", "--ip"): "127.0.0.1",
        ("--ServerApp.root_dir", "--notebook-dir"): str(folder),
        ("--LabApp.default_url",): f"/lab/tree/{FIRST_LESSON}",
    }
    given = {argument.split("=")[0] for argument in arguments}
    settings = [
        f"{names[0]}={value}" for names, value in defaults.items() if not given & set(names)
    ]
    LabApp.launch_instance(argv=settings + arguments)


if __name__ == "__main__":
    launch(Path(sys.argv[1]), sys.argv[2:])
