"""Moving an explorer's controls, and reading what it has drawn."""

from itertools import product

import ipywidgets as widgets


def drawn(explorer, gid):
    return [artist for artist in explorer.moving if artist.get_gid() == gid]


def ys(explorer, gid):
    return list(drawn(explorer, gid)[0].get_ydata())


def bar_ends(explorer, gid):
    return [segment[1][0] for segment in drawn(explorer, gid)[0].get_segments()]


def ends(control):
    if isinstance(control, widgets.Checkbox):
        return False, True
    first, last = control.options[0], control.options[-1]
    return (first[1], last[1]) if isinstance(first, tuple) else (first, last)


def walk_the_corners(explorer, check):
    """Call check(explorer, **setting) at the opening and with the controls at all their ends."""
    controls, pictures = explorer.controls, {}
    opening = tuple(control.value for control in controls.values())
    for setting in [opening, *product(*map(ends, controls.values())), opening]:
        for control, value in zip(controls.values(), setting, strict=True):
            control.value = value
        assert not explorer.error, explorer.caption
        check(explorer, **dict(zip(controls, setting, strict=True)))
        picture = bytes(explorer.widget.children[1].value)
        assert pictures.setdefault(setting, picture) == picture, "an old frame left a trace"
    for i, control in enumerate(controls):
        others = {(s[:i] + s[i + 1 :], picture) for s, picture in pictures.items()}
        assert len(others) > len(dict(others)), f"{control} changes nothing"
