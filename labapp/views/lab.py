"""The lab's own record, and attached files."""

from io import BytesIO

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from ..models import Attachment, Lab, Role
from ..services.access import require_role
from ..services.records import editable_fields, save_lab
from ..services.uploads import logo_attachment
from .context import actor
from .forms import AttachmentField, FieldsForm, attempt, form_field
from .registers import facts


@require_safe
def lab_page(request: HttpRequest) -> HttpResponse:
    return render(request, "lab.html", {"facts": facts(Lab.current())})


@require_http_methods(["GET", "HEAD", "POST"])
def edit_lab(request: HttpRequest) -> HttpResponse:
    require_role(actor(request), Role.ADMIN, "change the lab's settings")
    lab = Lab.current()
    fields = {own.name: form_field(own) for own in editable_fields(Lab)}
    fields["logo"] = AttachmentField(logo_attachment, "image/png,image/jpeg", help_text="PNG or JPEG, up to 1 MB.")
    if lab.logo_id:
        fields["no_logo"] = forms.BooleanField(label="Remove the logo", required=False)
    form = FieldsForm(request, lab, fields)

    def save() -> Lab:
        values = form.values()
        return save_lab(actor(request), ({"logo": None} if values.pop("no_logo", False) else {}) | values, form.read_as)

    if attempt(form, save):
        return redirect("lab")
    return render(request, "parts/form_page.html", {"heading": "Edit the lab", "form": form})


def attached(attachment: Attachment) -> FileResponse:
    return FileResponse(
        BytesIO(attachment.content),
        as_attachment=not attachment.content_type.startswith("image/"),
        filename=attachment.filename,
        content_type=attachment.content_type,
    )


@require_safe
def attachment(_request: HttpRequest, key: int) -> FileResponse:
    return attached(get_object_or_404(Attachment, pk=key))
