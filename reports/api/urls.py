from django.urls import path

from . import budget_report

urlpatterns = [path("budgets/<int:pk>/report/", budget_report.report, name="api-budget-report")]
