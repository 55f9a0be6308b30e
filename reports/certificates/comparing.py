"""Whether a point that is worked out again is the one that was frozen."""

import math
from typing import Any


def first_difference(then: Any, now: Any, name: str = "") -> str:
    """In words, or nothing. A field that `then` lacks is no difference."""
    if isinstance(then, dict) and isinstance(now, dict):
        # Engine 1 gave a fixed k no probability, and took conformance, which is not printed, as normal.
        differences = (
            first_difference(value, now.get(key), f"{name} {key}")
            for key, value in then.items()
            if key != "conformance" and not (key == "probability" and value is None)
        )
        return next(filter(None, differences), "")
    # Another processor may differ in the last bits.
    are_floats = isinstance(then, float) and isinstance(now, float)
    if then == now or (are_floats and math.isclose(then, now, rel_tol=1e-9, abs_tol=1e-15)):
        return ""
    return f"{name.strip()} was {then}, and is now {now}"
