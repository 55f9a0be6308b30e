"""Importing 10,000 instruments, beside 1,000: the whole job, from the file's bytes to the audit trail."""

import time

from .scratch import demo_pages


def main() -> None:
    from budgets.models import Instrument
    from labapp.jobs.runner import run_due

    pages = demo_pages()
    run_due()
    seconds = []
    for count in (100, 1_000, 10_000):  # the first warms up
        rows = (f"Caliper,{count}-{n},Customer {n % 200},0 to {100 + n % 50} mm,0.01 mm\n" for n in range(count))
        content, before = "Kind,Serial,Owner,Range,Resolution\n" + "".join(rows), Instrument.objects.count()
        pages.post("/api/v1/instruments/import/", content, "text/csv")
        start = time.perf_counter()
        run_due()
        seconds.append(time.perf_counter() - start)
        assert Instrument.objects.count() == before + count
    _, few, many = seconds
    print(f"importing instruments: 1,000 in {few:.2f} s; 10,000 in {many:.2f} s; ratio {many / few:.1f}")


if __name__ == "__main__":
    main()
