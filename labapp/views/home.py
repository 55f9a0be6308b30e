from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.module_loading import import_string
from django.views.decorators.http import require_safe

from ..models import Lab
from .context import actor


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    lab = Lab.current()
    lists = [
        todo for source in settings.TODO_LISTS for todo in import_string(source)(actor(request), lab) if todo.count
    ]
    return render(request, "home.html", {"lists": sorted(lists, key=lambda todo: todo.rank)})
