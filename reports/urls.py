from django.urls import path

from .views import budget_report

urlpatterns = [path("budgets/<int:key>/revisions/<int:number>/report/", budget_report.report, name="budget-report")]
