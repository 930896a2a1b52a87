"""Re-run notebooks and store their outputs, as nbval expects to find them.

Live widgets are stripped, which leaves each explorer's picture. A notebook that fails is left
as it was. Cell sources are never changed.
"""

import argparse
import base64
import io
import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
WIDGET = "application/vnd.jupyter.widget-view+json"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def compress(png: str) -> str:
    """Reduce a picture to 256 colours. Only the blends along edges change, and slightly."""
    picture = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    picture = picture.quantize(256, Image.Quantize.MEDIANCUT)  # the other methods tint flat areas
    packed = io.BytesIO()
    picture.save(packed, "png", optimize=True)
    return base64.b64encode(packed.getvalue()).decode()


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        resources={"metadata": {"path": str(path.parent)}},
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    ).execute()
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        if cell.cell_type == "code":  # a line of progress leaves an empty output behind
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            data.pop(WIDGET, None)
            if "image/png" in data:
                data["image/png"] = compress(data["image/png"])
    draft = path.with_suffix(".tmp")
    nbformat.write(notebook, draft)
    os.replace(draft, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: lessons and solutions")
    everything = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("solutions/*/[!.]*.ipynb")])
    for path in parser.parse_args().notebooks or everything:
        print(path.name, flush=True)
        try:
            refresh(path)
        except (CellExecutionError, OSError) as error:
            sys.exit(f"{path} was left as it was, because of this error:\n{error}")


if __name__ == "__main__":
    main()
