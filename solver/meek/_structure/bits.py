"""Sets of small integers as the bits of an int."""

from collections.abc import Iterable, Iterator


def mask_of(members: Iterable[int]) -> int:
    """The set with these members."""
    mask = 0
    for v in members:
        mask |= 1 << v
    return mask


def members_of(mask: int) -> list[int]:
    """The members, lowest first."""
    members = []
    while mask:
        lowest = mask & -mask
        members.append(lowest.bit_length() - 1)
        mask ^= lowest
    return members


def subsets_of(mask: int) -> Iterator[int]:
    """Every subset, starting with the empty one."""
    subset = 0
    while True:
        yield subset
        if subset == mask:
            return
        subset = (subset - mask) & mask
