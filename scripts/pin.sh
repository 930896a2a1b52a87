#!/usr/bin/env bash
# Rewrite both pin files from pyproject.toml, for every platform and Python from 3.11. Needs uv.
# Pass --upgrade to move to the newest releases.
set -euo pipefail
cd "$(dirname "$0")/.."
options=(--quiet --universal --python-version 3.11 --no-header --no-annotate "$@")
uv pip compile "${options[@]}" pyproject.toml --extra dev -o requirements-dev.txt
uv pip compile "${options[@]}" pyproject.toml -c requirements-dev.txt -o requirements.txt
