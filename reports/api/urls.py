from django.urls import path
from rest_framework.routers import SimpleRouter

from . import budget_report, scope
from .calibrations import CalibrationViewSet, CertificateViewSet
from .claims import ClaimViewSet

router = SimpleRouter()
router.register("calibrations", CalibrationViewSet, "api-calibration")
router.register("certificates", CertificateViewSet, "api-certificate")
router.register("claims", ClaimViewSet, "api-claim")

urlpatterns = [
    path("budgets/<int:pk>/report/", budget_report.report, name="api-budget-report"),
    path("scope/", scope.scope_in_force, name="api-scope"),
    path("scope/report/", scope.report, name="api-scope-report"),
    *router.urls,
]
