"""HTML to PDF, by WeasyPrint."""

import atexit
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.text import slugify

from labapp.garbage import hardly_collecting
from labapp.jobs.running import JobError
from labapp.models import Attachment
from labapp.text import cleaned

from .long_tables import fix_columns

_PANGO_STEPS = {
    "linux": "On Debian or Ubuntu, run: apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0.",
    "darwin": "Run: brew install pango. If it is installed, set DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib "
    "(/usr/local/lib on an Intel Mac). These steps are untested.",
    "win32": "Install MSYS2 from msys2.org, and in its UCRT64 shell run: pacman -S mingw-w64-ucrt-x86_64-pango. "
    r"If MSYS2 is not in C:\msys64, set WEASYPRINT_DLL_DIRECTORIES to its ucrt64\bin folder. These steps are untested.",
}
# matplotlib ships DejaVu, which has µ ν ∞ √ Δ, so a PDF looks the same on every machine.
_FACES = {"DejaVuSans": "", "DejaVuSans-Bold": "font-weight: bold", "DejaVuSans-Oblique": "font-style: italic"}


def _weasyprint() -> Any:
    try:
        import weasyprint
    except OSError:
        steps = _PANGO_STEPS.get(sys.platform, _PANGO_STEPS["linux"])
        raise JobError(
            f"PDFs need the Pango library, which the server cannot find. {steps} Then restart Gaugebook and try again."
        ) from None
    return weasyprint


def style() -> tuple[Any, Any]:
    """The stylesheet and its fonts. They are slow to load, so they are kept for as long as they last."""
    if not _has_its_files(_loaded_style()[1]):
        _loaded_style.cache_clear()
    return _loaded_style()


def _has_its_files(fonts: Any) -> bool:
    """WeasyPrint copies each face to the temp folder, which the system cleans under a server that runs for weeks."""
    try:
        return len(list(fonts._folder.iterdir())) >= len(_FACES)
    except FileNotFoundError:
        return False


@cache
def _loaded_style() -> tuple[Any, Any]:
    atexit.register(_loaded_style.cache_clear)  # its finaliser fails once the interpreter is shutting down
    return fresh_style()


def fresh_style() -> tuple[Any, Any]:
    weasyprint = _weasyprint()
    Path(tempfile.gettempdir()).mkdir(mode=0o700, parents=True, exist_ok=True)  # a cleaner may take the folder too
    matplotlib = find_spec("matplotlib")
    assert matplotlib is not None
    folder = Path(str(matplotlib.origin)).parent / "mpl-data" / "fonts" / "ttf"
    faces = "".join(
        f'@font-face {{ font-family: Gaugebook; src: url("{folder.as_uri()}/{name}.ttf"); {look} }}'
        for name, look in _FACES.items()
    )
    fonts = weasyprint.text.fonts.FontConfiguration()
    return weasyprint.CSS(string=faces + _rules("print.css"), font_config=fonts), fonts


def _rules(name: str) -> str:
    return Path(settings.ASSETS, "static", "css", name).read_text(encoding="utf-8")


@dataclass(frozen=True)
class Embedded:
    """A file inside a PDF that says the same in another form."""

    name: str
    description: str
    content: bytes


def _list_files_once(_document: Any, pdf: Any) -> None:
    """WeasyPrint 70 lists each twice."""
    if "AF" in pdf.catalog:
        pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])


@hardly_collecting()
def render_pdf(
    template: str,
    context: dict[str, Any],
    archival: bool = False,
    css: str = "",
    embedded: Sequence[Embedded] = (),
    laid_out: Callable[[Any], None] = lambda _: None,
) -> bytes:
    """`archival` gives PDF/A-3b, and refuses a character that no font has rather than print a box for ever.

    `css` names a stylesheet to use in place of print.css. `laid_out` gets WeasyPrint's document before it is drawn.
    """
    weasyprint = _weasyprint()
    stylesheet, fonts = style()
    if css:
        stylesheet = weasyprint.CSS(string=_rules(css), font_config=fonts)
    # The default fetcher would embed any file on this machine that the HTML named.
    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    logo = Attachment.objects.get(pk=key) if (key := context["lab"]["logo_id"]) else None
    parsed = partial(weasyprint.HTML, url_fetcher=fetcher)
    html = parsed(string=cleaned(render_to_string(template, context | {"logo": logo})))
    looks = {"stylesheets": [stylesheet], "font_config": fonts}
    try:
        fix_columns(html.etree_element, lambda sample: parsed(string=sample).render(**looks))
        document = html.render(**looks)
        laid_out(document)
        document.metadata.attachments += [
            weasyprint.Attachment(
                string=own.content, name=own.name, description=own.description, relationship="Alternative"
            )
            for own in embedded
        ]
        pdf: bytes = document.write_pdf(finisher=_list_files_once, pdf_variant="pdf/a-3b" if archival else None)
    except weasyprint.urls.FatalURLFetchingError as error:  # a BaseException, which would stop the runner
        raise JobError(f"The document refers to something outside itself: {error}") from None
    if not _has_its_files(fonts):  # not a JobError, so the job is tried again
        raise OSError("The temp folder was cleaned while the PDF was being made, so its fonts may be wrong.")
    if archival and (missing := {chr(code) for font in document.fonts.values() for code in font.missing}):
        raise JobError(
            f"No font on the server has {' '.join(sorted(missing))}. Install one, such as Noto, restart, and try again."
        )
    return pdf


def filename(title: str, suffix: str = "", extension: str = "pdf") -> str:
    stem = slugify(title.replace(".", "-").replace("/", "-"))[:80] or "document"
    return f"{'-'.join(filter(None, [stem, suffix]))}.{extension}"
