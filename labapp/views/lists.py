"""What every list page shares: a search box, filters, pages and export."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.functional import cached_property
from django.utils.text import slugify
from django.utils.timezone import get_current_timezone, localtime, override

from ..search import search
from ..tables import WRITERS, Cell, table_response

PAGE_SIZE = 50
_COUNTED = 1000
_READ_AT_ONCE = 200


@dataclass(frozen=True)
class Column:
    heading: str
    value: Callable[[Any], object]
    style: str = ""  # "state", or CSS classes such as "figure", "muted" and "word"
    only_in_export: bool = False

    def cell(self, row: Any) -> Cell:
        value = self.value(row)
        return value if value is None or isinstance(value, int | float) else str(value)


def shown(rows: Sequence[Any], columns: Sequence[Column]) -> dict[str, Any]:
    """The context of parts/table.html. Each row's first cell links to it."""
    columns = [column for column in columns if not column.only_in_export]
    lines = [(row.get_absolute_url(), [(column.cell(row), column.style) for column in columns]) for row in rows]
    return {"columns": columns, "lines": lines}


class _Paginator(Paginator[Any]):
    """Counts only a little way past the page, since counting a large table takes longer than showing it."""

    def __init__(self, rows: QuerySet[Any], wanted: str) -> None:
        super().__init__(rows, PAGE_SIZE)
        self.rows, self.limit = (
            rows,
            _COUNTED * (1 + (int(wanted[:9]) if wanted.isdecimal() else 1) * PAGE_SIZE // _COUNTED),
        )

    @cached_property
    def count(self) -> int:
        return self.rows.values("pk").order_by()[: self.limit + 1].count()


def page_of(request: HttpRequest, rows: QuerySet[Any]) -> Any:
    wanted = request.GET.get("page", "")
    return _Paginator(rows, wanted).get_page(wanted)


def export(request: HttpRequest, title: str, rows: QuerySet[Any], columns: Sequence[Column]) -> HttpResponseBase | None:
    if (ending := request.GET.get("export")) not in WRITERS:
        return None
    zone = get_current_timezone()  # the lab's, which is no longer in force when the rows are read

    def table() -> Iterator[Sequence[Cell]]:
        yield [column.heading for column in columns]
        with override(zone):
            for row in rows.iterator(_READ_AT_ONCE):
                yield [column.cell(row) for column in columns]

    return table_response(slugify(title), str(ending), table())


def list_page(
    request: HttpRequest,
    title: str,
    rows: QuerySet[Any],
    columns: Sequence[Column],
    template: str = "parts/list.html",
    search_field: str | None = "search_text",
    **context: Any,
) -> HttpResponseBase:
    words = request.GET.get("search", "")
    rows = search(rows, words, search_field) if search_field else rows
    if exported := export(request, title, rows, columns):
        return exported
    page = page_of(request, rows)
    return render(
        request, template, {"title": title, "page": page, "search": words, "table": shown(page, columns), **context}
    )


def in_state(request: HttpRequest, rows: QuerySet[Any], field: str, states: Sequence[str]) -> QuerySet[Any]:
    state = request.GET.get("state")
    return rows.filter(**{field: state}) if state in states else rows


SERIES_STATES = ["draft", "submitted", "approved", "withdrawn"]


def in_series_state(request: HttpRequest, rows: QuerySet[Any]) -> QuerySet[Any]:
    """An approved revision stays in force while the next is being written, so it is looked for among them all."""
    return in_state(
        request, rows, "revisions__state" if request.GET.get("state") == "approved" else "latest__state", SERIES_STATES
    )


def series_columns(*figures: Column, flag: Callable[[Any], str]) -> list[Column]:
    """For rows that are annotated with `in_force`, the number of their approved revision."""
    return [
        Column("Title", lambda series: series.latest.title),
        *figures,
        Column("Revision", lambda series: series.latest.number, "figure"),
        Column("State", lambda series: series.latest.state, "state"),
        Column("In force", lambda series: f"revision {series.in_force}" if series.in_force else "", "muted word"),
        Column("Flag", flag, "state"),
        Column(
            "Last saved",
            lambda series: f"{localtime(series.latest.updated_at):%Y-%m-%d}, {series.latest.updated_by}",
            "muted",
        ),
    ]
