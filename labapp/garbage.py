"""Python's search for garbage, which at its usual rate takes a tenth of a large worksheet's time, or of a PDF's."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_SELDOM, _HARDLY_EVER = 20_000, 4_000_000  # new objects between two searches


def collect_seldom() -> None:
    gc.set_threshold(_SELDOM)


@contextmanager
def hardly_collecting() -> Iterator[None]:
    """For a layout, which is millions of objects that all live to its end."""
    gc.set_threshold(_HARDLY_EVER)
    try:
        yield
    finally:
        collect_seldom()
