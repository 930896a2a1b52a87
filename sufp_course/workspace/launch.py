"""Opening a copy of the course in JupyterLab."""

import os
import sys
from pathlib import Path

FIRST_LESSON = "notebooks/00_start_here.ipynb"
JUPYTER = Path(__file__).with_name("jupyter")  # the course's default settings, and its extension
ROOT_NOTICE = "Running as root: code in a notebook can change anything on this machine."


def launch(folder: Path, arguments: list[str]) -> None:
    """Serve `folder` on loopback, with Jupyter's token. `arguments` may override any setting."""
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # this environment's kernel comes first
    for variable in ("JUPYTER_CONFIG_PATH", "JUPYTER_PATH"):  # the user's own come before ours
        paths = [os.environ.get(variable), str(JUPYTER)]
        os.environ[variable] = os.pathsep.join(filter(None, paths))
    from jupyterlab.labapp import LabApp

    first = FIRST_LESSON if (folder / FIRST_LESSON).exists() else ""  # a class may have dropped it
    defaults = {
        ("--ServerApp.ip", "--ip"): "127.0.0.1",
        ("--ServerApp.root_dir", "--notebook-dir"): str(folder),
        ("--LabApp.default_url",): f"/lab/tree/{first}",
    }
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as is usual in a container
        defaults["--ServerApp.allow_root", "--allow-root"] = "True"
        print(ROOT_NOTICE)
    given = {argument.split("=")[0] for argument in arguments}
    settings = [
        f"{names[0]}={value}" for names, value in defaults.items() if not given & set(names)
    ]
    sys.stdout.flush()  # what we said comes before Jupyter's log, in a file too
    LabApp.launch_instance(argv=settings + arguments)


if __name__ == "__main__":
    launch(Path(sys.argv[1]), sys.argv[2:])
