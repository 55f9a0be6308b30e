from django.urls import path

from .views import budgets, editor

urlpatterns = [
    path("budgets/", budgets.budget_list, name="budget-list"),
    path("budgets/new/", budgets.new, name="budget-new"),
    path("budgets/examples/", budgets.examples, name="budget-examples"),
    path("budgets/examples/<slug:name>/", budgets.from_example, name="budget-from-example"),
    path("budgets/preview/", editor.preview, name="budget-preview"),
    path("budgets/save-copy/", editor.save_copy, name="budget-save-copy"),
    path("budgets/<int:budget_id>/", budgets.budget_page, name="budget"),
    path("budgets/<int:budget_id>/save/", editor.save, name="budget-save"),
    path("budgets/<int:budget_id>/copy/", budgets.copy, name="budget-copy"),
    path("budgets/<int:budget_id>/delete/", budgets.delete, name="budget-delete"),
]
