"""The hidden cases of a class. The seeds in solutions/ are public, so each class draws its own."""

import ast
import secrets
from pathlib import Path

from ..storage import digest, write
from .class_folder import STORE


def class_seed(folder: Path, sheet: str, cell: str) -> int:
    """The same for every student and every run. It is long, so it cannot be found by trying."""
    path = folder / STORE / "secret"
    if not path.exists():
        write(path, secrets.token_hex(16).encode())
    return int(digest(path.read_bytes() + f" {sheet} {cell}".encode()), 16)


def with_seed(check: str, seed: int) -> str:
    """A check's cell as it is graded: `require` has this seed, and `check` is left out."""
    try:
        cell = ast.parse(check)
    except SyntaxError:  # it has IPython's magics, so it is an instructor's, and so are its seeds
        return check
    required = [node for node in ast.walk(cell) if _calls(node, "require")]
    if not required:
        return check
    for offset, call in enumerate(required):
        assert isinstance(call, ast.Call)
        call.args = call.args[:2]
        call.keywords = [keyword for keyword in call.keywords if keyword.arg != "seed"]
        call.keywords.append(ast.keyword("seed", ast.Constant(seed + offset)))
    cell.body = [s for s in cell.body if not (isinstance(s, ast.Expr) and _calls(s.value, "check"))]
    return ast.unparse(cell)


def _calls(node: ast.AST, function: str) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func) == function
