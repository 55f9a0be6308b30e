"""Jobs are rows. Celery workers or the embedded runner run the same function on them."""
