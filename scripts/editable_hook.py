"""A step in `pip install -e .` that lets the clone lie under a name such as José or Łukasz.

The install is a .pth file that names the clone, in UTF-8. On Windows, Python before 3.13 reads it
in the local code page, and then finds no package or cannot start. ASCII is read alike everywhere.
"""

import base64
import hashlib
import re
import zipfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AsciiPath(BuildHookInterface):
    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable" or self.root.isascii():
            return
        with zipfile.ZipFile(artifact_path) as wheel:
            files = {name: wheel.read(name) for name in wheel.namelist()}
        (pth,) = (name for name in files if name.endswith(".pth"))
        (record,) = (name for name in files if name.endswith("/RECORD"))

        files[pth] = f"import sys; sys.path.append({self.root!a})\n".encode("ascii")
        digest = base64.urlsafe_b64encode(hashlib.sha256(files[pth]).digest()).rstrip(b"=")
        entry = f"{pth},sha256={digest.decode()},{len(files[pth])}"
        files[record] = re.sub(f"(?m)^{re.escape(pth)},.*", entry, files[record].decode()).encode()
        with zipfile.ZipFile(artifact_path, "w") as wheel:
            for name, content in files.items():
                wheel.writestr(name, content)
