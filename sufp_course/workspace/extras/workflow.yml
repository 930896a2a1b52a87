# If this folder is a GitHub repository, each push re-runs the lessons and checks the sheets.
# It needs the variable SUFP_LAB, and may have SUFP_SHEETS. See docs/ci.md.
name: Course

on: [push, workflow_dispatch]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      SUFP_LAB: ${{ vars.SUFP_LAB }}
      SUFP_SHEETS: ${{ vars.SUFP_SHEETS }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install the course
        id: install
        run: pip install "${SUFP_LAB:?Set this variable to the address of the wheel. See docs/ci.md.}"
      - name: Check the sheets
        run: sufp-lab check ${SUFP_SHEETS:+--sheet "$SUFP_SHEETS"}
      - name: Re-run the lessons
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: pytest --nbval notebooks
