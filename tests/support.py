"""Small builders that many tests share."""

import threading

import pytest
from django.db import connection
from pypdfium2 import PdfDocument

from budgets.engine import BudgetError, evaluate
from budgets.examples import load_examples

PASSWORD = "a-password-for-tests"
MARKUP = '<b>&"'


def example(name):
    return load_examples()[name].document


def row(estimate, distribution="normal", **fields):
    return {"type": "B", "distribution": distribution, "estimate": estimate, **fields}


def readings(values, unit="mm", **fields):
    return {"type": "A", "readings": values, "unit": unit, **fields}


def budget(*rows, unit="mm", **fields):
    """A document whose rows have the ids a, b, c… unless they say otherwise."""
    ids = [chr(97 + index) if index < 26 else f"r{index}" for index in range(len(rows))]
    contributors = [{"id": key, "source": f"Row {key}", **row} for key, row in zip(ids, rows, strict=True)]
    return {"format": 1, "title": "Test", "unit": unit, "contributors": contributors, **fields}


def refusal(document, at=None):
    with pytest.raises(BudgetError) as caught:
        evaluate(document, at)
    return str(caught.value)


def pdf_pages(content):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in PdfDocument(content)]


def pdf_text(content):
    return " ".join(pdf_pages(content))


def at_once(*actions):
    """Run the actions on threads that start together. Gives each one's result or exception."""
    outcomes = [None] * len(actions)
    barrier = threading.Barrier(len(actions))

    def run(index):
        barrier.wait()
        try:
            outcomes[index] = actions[index]()
        except Exception as error:
            outcomes[index] = error
        finally:
            connection.close()

    threads = [threading.Thread(target=run, args=[index]) for index in range(len(actions))]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return outcomes
