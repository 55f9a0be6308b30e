from django.contrib.auth.views import LogoutView
from django.urls import include, path
from django.views.generic import RedirectView

from .views import accounts, health, jobs

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="budget-list"), name="home"),
    path("healthz", health.health, name="health"),
    path("login/", accounts.log_in, name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("setup/", accounts.set_up, name="setup"),
    path("jobs/<uuid:job_id>/", jobs.status, name="job-status"),
    path("jobs/<uuid:job_id>/file/", jobs.file, name="job-file"),
    path("api/v1/", include("labapp.api.urls")),
    path("", include("budgets.urls")),
    path("", include("reports.urls")),
]
