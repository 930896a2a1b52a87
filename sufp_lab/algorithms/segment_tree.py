"""A segment tree, for sums over ranges."""


class SegmentTree:
    """Numbers in a row, where changing one or summing a stretch takes log(length) steps.

    Node i holds the sum of nodes 2i and 2i + 1, and the leaves hold the numbers.
    It never subtracts, so a huge number outside a stretch cannot spoil the sum inside.
    """

    def __init__(self, length: int) -> None:
        self._first_leaf = length
        self._nodes = [0.0] * (2 * length)

    def add(self, position: int, amount: float) -> None:
        node = self._first_leaf + position
        while node:
            self._nodes[node] += amount
            node //= 2

    def total(self, stretch: slice) -> float:
        left, right = self._first_leaf + stretch.start, self._first_leaf + stretch.stop
        total = 0.0
        while left < right:
            if left % 2:
                total += self._nodes[left]
            if right % 2:
                total += self._nodes[right - 1]
            left, right = (left + 1) // 2, right // 2
        return total
