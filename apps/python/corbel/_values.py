"""Numbers by path."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice

from corbel._arrays import Array
from corbel._library import core


class Values(Mapping[str, float]):
    """Numbers by path, such as `A1`, `outer.d` or `segment[3].b`: a read-only dictionary.

    A path is spelled only when it is asked for, so a million values cost one array.
    """

    def __init__(self, native: core.Values) -> None:
        self._native = native
        self._numbers = native.numbers()
        self._numbers.flags.writeable = False

    def array(self, bare_path: str | None = None) -> Array:
        """All the numbers, or every copy and entry of a path without its brackets: `segment.b`."""
        if bare_path is None:
            return self._numbers.copy()
        positions = self._native.find_all(bare_path)
        if not positions:
            raise KeyError(bare_path)
        return self._numbers[positions]

    def __getitem__(self, path: str) -> float:
        position = self._native.find(path) if isinstance(path, str) else None
        if position is None:
            error = KeyError(path)
            if isinstance(path, str) and self._native.find_all(path):
                error.add_note(f"It is a list: use .array({path!r}).")
            raise error
        return float(self._numbers[position])

    def __iter__(self) -> Iterator[str]:
        return map(self._native.path, range(len(self)))

    def __len__(self) -> int:
        return self._numbers.size

    def __reduce__(self) -> tuple[Callable[..., "Values"], tuple[list[tuple[str, float]]]]:
        return _from_pairs, (list(zip(self, self._numbers.tolist(), strict=True)),)

    def __repr__(self) -> str:
        shown = [f"{path!r}: {value:.7g}" for path, value in islice(self.items(), 20)]
        rest = [f"... {len(self) - len(shown)} more"] if len(self) > len(shown) else []
        return "{" + ", ".join(shown + rest) + "}"


def _from_pairs(pairs: list[tuple[str, float]]) -> Values:
    return Values(core.Values(pairs))
