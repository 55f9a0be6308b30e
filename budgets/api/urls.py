from django.urls import path
from rest_framework.routers import SimpleRouter

from . import records
from .budgets import BudgetViewSet
from .decide import decide
from .evaluate import evaluate

router = SimpleRouter()
router.register("budgets", BudgetViewSet, "api-budget")
router.register("masters", records.MasterViewSet, "api-master")
router.register("master-calibrations", records.MasterCalibrationViewSet, "api-mastercalibration")
router.register("instruments", records.InstrumentViewSet, "api-instrument")
router.register("customers", records.CustomerViewSet, "api-customer")
router.register("environments", records.EnvironmentViewSet, "api-environment")
router.register("materials", records.MaterialViewSet, "api-material")

urlpatterns = [
    path("evaluate/", evaluate, name="api-evaluate"),
    path("decide/", decide, name="api-decide"),
    *router.urls,
]
