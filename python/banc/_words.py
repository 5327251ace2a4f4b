"""Values as the cells of a table spell them."""

from collections.abc import Mapping, Sequence


def in_words(activity: str, level: int | None) -> str:
    return activity if level is None else f"level {level}"


def range_in_words(ends: Sequence[int] | None) -> str | None:
    return None if ends is None else f"{ends[0]} to {ends[1]}"


def name_of(held: Mapping[str, int]) -> str:
    return " ".join(f"{node}={level}" for node, level in held.items()) or "wild type"
