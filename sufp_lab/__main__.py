"""Forwards a released import to `sufp_course.__main__`."""

from sufp_course.__main__ import main

if __name__ == "__main__":
    main()
