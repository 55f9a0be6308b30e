"""A large lab beside one a tenth its size, on real servers, over loopback."""

BUDGET_COUNT, CLAIM_COUNT, INSTRUMENT_COUNT, CERTIFICATE_COUNT = 2_000, 500, 20_000, 100_000
EDITORS = 20
