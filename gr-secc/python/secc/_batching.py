"""One NumPy call for many packets costs little more than for one, if they have the same shape."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")


def by_group(
    items: Sequence[Item],
    key: Callable[[Item], Hashable],
    work: Callable[[list[Item]], Iterable[Any]],
) -> list[Any]:
    """Call `work` once for each group of items with equal keys; return the results in order."""
    if len(items) == 1:
        return list(work([items[0]]))
    groups = defaultdict(list)
    for index, item in enumerate(items):
        groups[key(item)].append(index)
    results: list[Any] = [None] * len(items)
    for indices in groups.values():
        for index, result in zip(indices, work([items[i] for i in indices]), strict=True):
            results[index] = result
    return results
