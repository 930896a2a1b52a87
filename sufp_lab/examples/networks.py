"""Real networks that happen to be trees. See docs/data.md for the credits."""

import csv
from importlib.resources import files

import networkx as nx

from ..model.errors import InputError
from ..model.tree import Tree


def zoo_tree(name: str = "GtsCzechRepublic", capacity: float = 1) -> Tree:
    """A real network from the Internet Topology Zoo.

    Args:
        name: "GtsCzechRepublic" or "Forthnet".
        capacity: That of every link. The source has places and links, but no capacities.

    Returns:
        The `Tree`, rooted at its busiest hub.

    Example:
        >>> len(zoo_tree("Forthnet").vertices)
        60
    """
    text = (files(__package__) / "data" / "networks.csv").read_text(encoding="utf-8")
    rows = csv.DictReader(text.splitlines())
    graph = nx.Graph((row["u"], row["v"]) for row in rows if row["network"] == name)
    if not graph:
        raise InputError(f"name is {name!r}; choose 'GtsCzechRepublic' or 'Forthnet'.")
    return Tree.from_networkx(graph, capacity, root=max(graph, key=graph.degree))
