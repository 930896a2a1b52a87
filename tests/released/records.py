"""What `python run.py record` has recorded: a folder for each release, named by its commit."""

from pathlib import Path

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/names.txt"))


def lines(name):
    """The different lines of this file, over all releases."""
    texts = [(HERE / release / name).read_text("utf-8") for release in RELEASES]
    return sorted({line for text in texts for line in text.splitlines()})
