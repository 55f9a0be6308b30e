"""One keystroke in the editor: the whole request, findings included, for 30 rows of mixed shapes."""

from typing import Any

from .scratch import demo_pages
from .timing import median_seconds, report_limit

SHAPES = ["normal", "rectangular", "triangular", "u-shaped", "resolution"]


def cells(variation: int) -> dict[str, Any]:
    rows = [
        {
            "key": f"row-{number}",
            "id": f"row{number}",
            "source": f"Source {number}",
            "type": "B",
            "distribution": SHAPES[number % 5],
            "dof": str(4 + number) if number % 5 == 0 else "",
            "estimate": f"L * {0.1 + number / 20:.2f} °F * 0.9 ppm/°F" if number % 2 else f"{1 + number / 7:.3f} µin",
        }
        for number in range(30)
    ]
    quantities = [{"key": "L", "name": "L", "formula": f"{4 + variation * 1e-4:.4f} in"}]
    return {"fields": {"title": "Thirty rows", "unit": "µin"}, "quantities": quantities, "contributors": rows}


def main() -> None:
    pages = demo_pages()

    def keystroke(variation: int) -> None:
        reply = pages.post("/budgets/preview/", cells(variation), "application/json").json()
        assert "covers" in reply["html"]["checks"], reply

    report_limit("a keystroke, 30 rows", median_seconds(keystroke, rounds=100)[0], limit=0.05)


if __name__ == "__main__":
    main()
