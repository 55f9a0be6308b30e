from django.urls import path

from labapp.views.workflow import workflow_urls

from .services.claims import CLAIMS
from .views import budget_report, claims, scope

urlpatterns = [
    path("budgets/<int:key>/revisions/<int:number>/report/", budget_report.report, name="budget-report"),
    path("claims/", claims.claim_list, name="claim-list"),
    path("claims/new/", claims.new, name="claim-new"),
    path("claims/preview/", claims.preview, name="claim-preview"),
    path("claims/<int:key>/", claims.claim_page, name="claim"),
    path("claims/<int:key>/save/", claims.save, name="claim-save"),
    path("claims/<int:key>/revisions/<int:number>/", claims.claim_page, name="claim-revision"),
    *workflow_urls("claims", "claim", CLAIMS),
    path("scope/", scope.scope_page, name="scope"),
    path("scope/report/", scope.report, name="scope-report"),
]
