from django.urls import path
from rest_framework.routers import SimpleRouter

from .budgets import BudgetViewSet
from .evaluate import evaluate

router = SimpleRouter()
router.register("budgets", BudgetViewSet, "api-budget")

urlpatterns = [path("evaluate/", evaluate, name="api-evaluate"), *router.urls]
