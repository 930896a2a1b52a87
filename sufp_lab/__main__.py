"""`python -m sufp_lab` is the `sufp-lab` command."""

from .commands.cli import main

if __name__ == "__main__":
    main()
