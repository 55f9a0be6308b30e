"""The fields in which people type a password or a code."""

from django import forms


def password_field(
    label: str, autocomplete: str = "new-password", required: bool = True, help_text: str = ""
) -> forms.Field:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, required=required, widget=widget, help_text=help_text)


class _CodeInput(forms.TextInput):
    def format_value(self, value: object) -> None:
        """A code that was refused is not shown again."""


def code_field(help_text: str, autofocus: bool = False) -> forms.Field:
    widget = _CodeInput({"autocomplete": "one-time-code", "spellcheck": "false", "autofocus": autofocus})
    return forms.CharField(max_length=40, widget=widget, help_text=help_text)
