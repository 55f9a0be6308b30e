from django.urls import path

from .views import budget_report

urlpatterns = [path("budgets/<int:budget_id>/report/", budget_report.report, name="budget-report")]
