"""The pictures that go with the verdicts of sheet 05b."""

from ...checker.tools.prelude import *

Options = list[tuple[int, float]]  # the children that a task needs, as a bitmask, and its gain


def draw_weights(tree: sl.Tree, weight: dict, chosen: Sequence[str]) -> Figure:
    """A tree with weights on its vertices, and the chosen ones in green."""
    fig, ax = figure(height=2.8)
    draw_tree(ax, tree, names=False)
    for v, (x, y) in layout(tree).items():
        label(ax, x, y, f"{v}: {weight[v]}", colours.TASKS[2] if str(v) in chosen else "#EEEEEE")
    ax.set_title("vertex: weight", fontsize=10)
    return fig


def as_set(bitmask: int) -> str:
    """The members of a bitmask in set notation: 5 is {0,2}."""
    members = [str(i) for i in range(bitmask.bit_length()) if bitmask & (1 << i)]
    return "{" + ",".join(members) + "}"


def show_table(table: list[float], options: Options) -> None:
    """A vertex's table, with a bar for each set of free children."""
    entries = range(len(table))
    sets = [f"{free}: {as_set(free)}" for free in entries]
    charts.show_chart(
        "Your table, entry by entry.",
        charts.columns(entries, table, colours.MEASURED, [f"{entry:g}" for entry in table]),
        lambda ax: ax.set_xticks(entries, sets, fontsize=8, rotation=30, ha="right"),
        title="   ".join(f"{as_set(needs)} gains {gain}" for needs, gain in options),
        width=8.8,
        xlabel="entry, and its free children",
        ylabel="your entry",
    )


def draw_gains(instance: sl.Instance, found: dict[str, float]) -> Figure:
    """The tree, beside each task's effective value and gain."""
    fig, (left, right) = figure(2, height=3.2)
    draw_tree(left, instance.tree)
    names = instance.top_down
    rows = range(len(names))
    worth = [instance.effective_value[t] for t in names]
    right.barh(rows, worth, 0.8, color="#DDDDDD", label="ṽ")
    right.barh(rows, [found[t] for t in names], 0.4, color=colours.MEASURED, label="your gain")
    ticks = [f"{t} ({', '.join(map(str, instance[t].terminals))})" for t in names]
    right.set_yticks(rows, ticks, fontsize=9)
    right.axvline(0, color=colours.BOUND, lw=1)
    right.set(xlabel="value", ylim=(len(names) - 0.4, -0.6))
    fig.legend(frameon=False, loc="outside upper right", ncols=2)
    return fig


def show_first_fit(instance: sl.Instance, sets: list[list[str]]) -> None:
    """A tree for each set that first fit makes."""
    panels = []
    for i, names in enumerate(sets, 1):
        title = f"set {i}: {', '.join(names)}" if len(instance) <= 8 else f"set {i}"
        panels.append(charts.Panel(title, instance.tree, task_highlight(instance, names)))
    charts.show_trees("The sets that first fit makes in your order.", *panels)
