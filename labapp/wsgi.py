"""The WSGI application, for granian or any other server."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labapp.settings")

application = get_wsgi_application()

from .fitness import exit_unless_fit  # noqa: E402 (it needs Django set up)

exit_unless_fit()
