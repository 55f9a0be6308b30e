"""Records a master's calibration from its DCC."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from django.core.exceptions import ValidationError

from labapp.errors import RefusalError
from labapp.models import Attachment, Role, User
from labapp.services import audit
from labapp.services.access import require_role
from labapp.services.records import prepare
from labapp.services.uploads import pdf_attachment, xml_attachment
from labapp.text import cleaned, folded

from ..dcc import Dcc, Intake, KnownMaster, calibration_from, is_pdf, read_dcc
from ..dcc.asking import Asker
from ..engine import InputError, quote
from ..models import Master, MasterCalibration
from ..spreadsheets.upload import Question, Upload
from .registers import CARRIED_OVER, MASTER_CALIBRATIONS


@dataclass(frozen=True)
class Plan:
    """What an import would do."""

    intake: Intake
    questions: Sequence[Question]
    unanswered: Sequence[Question]
    notes: Sequence[str]
    before: MasterCalibration | None
    retiring: Sequence[MasterCalibration]
    values: Mapping[str, object]  # of the new calibration; none while its figures are unsettled
    refusal: str

    def require_ready(self) -> None:
        if self.refusal:
            raise RefusalError(self.refusal)
        problems: list[dict[str, object]] = [
            {"path": [own.name], "where": own.name, "message": _as_an_option(own)} for own in self.unanswered
        ]
        if problems:
            raise RefusalError("\n".join(str(own["message"]) for own in problems), problems)


def _as_an_option(question: Question) -> str:
    choices = " or ".join(f"“{own}”" for own in list(question.choices)[:20])
    return f"{question.words} Set the option “{question.name}”{f' to {choices}' * bool(choices)}."


def plan(user: User, master: Master, upload: Upload) -> Plan:
    require_role(user, Role.METROLOGIST, "import a certificate")
    return _plan(master, _read(upload)[0], upload.answers)


def import_dcc(user: User, master: Master, upload: Upload) -> MasterCalibration:
    require_role(user, Role.METROLOGIST, "import a certificate")
    dcc, attachment = _read(upload)  # before the lock, since a large file takes a while
    with audit.writing():
        planned = _plan(Master.objects.get(pk=master.pk), dcc, upload.answers)
        planned.require_ready()
        made = MASTER_CALIBRATIONS.save(user, None, {**planned.values, "certificate": attachment})
        for replaced in planned.retiring:
            MASTER_CALIBRATIONS.save(user, replaced.pk, {"retired": True})
        return made


def _read(upload: Upload) -> tuple[Dcc, Attachment]:
    try:
        dcc = read_dcc(upload.content)
        attach = pdf_attachment if is_pdf(upload.content) else xml_attachment
        return dcc, attach(upload.name or dcc.number.replace("/", "-"), upload.content)
    except InputError as error:
        raise RefusalError(str(error)) from None
    except ValidationError as error:
        raise RefusalError(" ".join(error.messages)) from None


def _plan(master: Master, dcc: Dcc, answers: Mapping[str, str]) -> Plan:
    on_record = list(master.calibrations.all())
    if twin := next((own for own in on_record if _is_numbered(own, dcc.number)), None):
        raise RefusalError(
            f"Certificate {quote(twin.certificate_number)} is on record already for this master"
            f"{', though retired' * twin.retired}. Edit that one, or delete it and import this again."
        )
    standing = [own for own in on_record if not own.retired]
    amended = [own for own in standing if _is_numbered(own, dcc.replaces)]
    before = next(iter(amended or (own for own in standing if own.calibrated_on <= dcc.calibrated_on)), None)
    known = KnownMaster(master.serial, master.interpolated, *((before.deviation, before.tolerance) if before else ()))
    intake, asker = calibration_from(dcc, "", answers, known), Asker(answers)
    if intake.values and not master.serial:
        words = "This master has no serial number on record to check the item against. Is the certificate its own?"
        asker.ask(Question("serial", words, {"same": "Yes, it is this master"}))
    others, values, refusal = [own for own in standing if own not in amended], dict[str, object](), intake.refusal
    retiring = [*amended, *_of_the_same_day(dcc, others, asker)] if intake.values else []
    _note_its_place(dcc, others, retiring, asker)
    if intake.values:
        values = {name: getattr(before, name) for name in CARRIED_OVER} if before else {}
        values |= asdict(intake.values) | {"master": master, "notes": "\n".join(["From its DCC.", *intake.notes])}
        refusal = _fault(values) if intake.values.due_on else ""
    return Plan(
        intake=intake,
        questions=[*intake.questions, *asker.questions.values()],
        unanswered=[*intake.unanswered, *asker.unanswered.values()],
        notes=[*intake.notes, *asker.notes],
        before=before,
        retiring=retiring,
        values=values,
        refusal=refusal,
    )


def _is_numbered(calibration: MasterCalibration, number: str) -> bool:
    return folded(calibration.certificate_number) == folded(cleaned(number))


def _of_the_same_day(dcc: Dcc, others: Sequence[MasterCalibration], asker: Asker) -> list[MasterCalibration]:
    """The one that is recorded last applies, so an original must not displace its amendment unasked."""
    if not (same := [own for own in others if own.calibrated_on == dcc.calibrated_on]):
        return []
    words = (
        f"Certificate {quote(same[0].certificate_number)} is on record for the same day, and this one would apply "
        "in its place. If that one amends this, do not import this. What becomes of it?"
    )
    answer = asker.ask(Question("same_day", words, {"retire": "Retire it", "keep": "Keep it on record"}))
    return same if answer == "retire" else []


def _note_its_place(
    dcc: Dcc, others: Sequence[MasterCalibration], retiring: Sequence[MasterCalibration], asker: Asker
) -> None:
    if dcc.replaces:
        asker.note(f"It replaces certificate {quote(dcc.replaces)}.")
    for own in retiring:
        asker.note(f"Certificate {quote(own.certificate_number)} will be retired.")
    if others and others[0].calibrated_on > dcc.calibrated_on:
        asker.note(f"Certificate {quote(others[0].certificate_number)} is newer, and stays the master's latest.")


def _fault(values: Mapping[str, object]) -> str:
    """What saving it would refuse, so that the preview promises nothing in vain."""
    try:
        prepare(MasterCalibration(**cleaned(dict(values))))
    except ValidationError as error:
        labels = {own.name: str(own.verbose_name) for own in MasterCalibration._meta.fields}
        return "\n".join(f"{labels[name].capitalize()}: {' '.join(own)}" for name, own in error.message_dict.items())
    return ""
