"""Random work by random roles. Whatever is done or refused, what was issued stands."""

import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.http import Http404
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from budgets.models import Master, MasterCalibration
from budgets.services import registers
from budgets.services.budgets import BUDGETS
from labapp import guards
from labapp.backups.restoring import restore
from labapp.backups.writing import back_up
from labapp.errors import RefusalError
from labapp.models import Attachment, AuditEntry, Lab, User
from labapp.services import evidence
from labapp.services.uploads import pdf_attachment
from labapp.services.verify import faults
from reports.models import Calibration, Certificate
from reports.services.calibrations import CALIBRATIONS, content
from tests import records
from tests.support import PASSWORD

RANGE = {"quantity": "L", "from": "0 in", "to": "10 in"}
REGISTERS = [
    registers.MASTER_CALIBRATIONS,
    registers.MASTERS,
    registers.INSTRUMENTS,
    registers.CUSTOMERS,
    registers.ENVIRONMENTS,
]
authors = st.sampled_from(["metrologist", "metrologist", "metrologist", "viewer", "quality"])
approvers = st.sampled_from(["quality", "quality", "admin", "metrologist", "viewer"])
picks = st.integers(0, 5)


def emptied():
    guards.remove()
    call_command("flush", interactive=False, verbosity=0)


def pick(rows, index):
    keys = list(rows.order_by("-pk").values_list("pk", flat=True))
    return keys[index % len(keys)] if keys else 0


def in_state(state, index):
    return pick(Calibration.objects.filter(state=state), index)


class Life(RuleBasedStateMachine):
    done = Counter()

    def __init__(self):
        super().__init__()
        emptied()
        Lab.objects.create(pk=1, name="Test Lab", certificate_pattern="{number}")
        for role in ("viewer", "metrologist", "quality", "admin"):
            self.hire(role)
        author, approver = self.user("metrologist"), self.user("quality")
        self.budget = records.linked_budget(
            author, records.master(author, code="REF", deviation="1 µin"), range=RANGE
        ).pk
        records.approve(author, approver, self.budget)
        self.work = records.work(author, approver) | {"budget": self.budget}
        self.issued, self.restores = {}, 0
        records.approve(author, approver, CALIBRATIONS.create(author, self.work).pk, CALIBRATIONS)

    def hire(self, role):
        user = User(username=role, role=role)
        user.set_password(PASSWORD)
        user.save()

    def user(self, name):
        return User.objects.get(username=name)

    def have_a_draft(self):
        if not in_state("draft", 0):
            self.attempt("create", "metrologist", lambda user: CALIBRATIONS.create(user, self.work))

    def attempt(self, what, name, action):
        before = AuditEntry.objects.count()
        with suppress(RefusalError, ValidationError, Http404):
            action(self.user(name))
            assert name != "viewer"
            assert AuditEntry.objects.count() > before
            self.done[what] += 1

    @rule(name=authors, submits=st.sampled_from([True, True, False]))
    def calibrate(self, name, submits):
        self.attempt("create", name, lambda user: CALIBRATIONS.create(user, self.work))
        if submits:
            self.submit(name, 0)

    @rule(name=authors, index=picks, state=st.sampled_from(["draft", "draft", "submitted", "issued"]), digit=picks)
    def edit(self, name, index, state, digit):
        def change(user):
            work = CALIBRATIONS.current(key := in_state(state, index)).work
            CALIBRATIONS.edit(user, key, {"work": work | {"points": [{"nominal": "4", "found": [f"4.000{digit}"]}]}})
            assert state == "draft"

        self.have_a_draft()
        self.attempt("edit", name, change)

    @rule(name=authors, index=picks)
    def submit(self, name, index):
        self.attempt("submit", name, lambda user: CALIBRATIONS.submit(user, in_state("draft", index)))

    @precondition(lambda _: Calibration.objects.filter(state="submitted").exists())
    @rule(name=approvers, index=picks)
    def approve(self, name, index):
        item = CALIBRATIONS.current(in_state("submitted", index))
        cautions = CALIBRATIONS.cautions(item)
        what = "issue an amendment" if item.amends else "issue"
        self.attempt(what, name, lambda user: CALIBRATIONS.approve(user, item.pk, PASSWORD, None, cautions))

    @rule(name=authors, index=picks, approver=approvers)
    def amend(self, name, index, approver):
        def correct(user):
            draft = CALIBRATIONS.amend(user, in_state("issued", index), "A slip.")
            CALIBRATIONS.edit(user, draft.pk, {"work": draft.work | {"remarks": f"Correction {draft.pk}."}})
            CALIBRATIONS.submit(user, draft.pk)
            self.approve(approver, 0)

        self.attempt("amend", name, correct)

    @rule(name=approvers, index=picks, action=st.sampled_from(["reject", "withdraw"]))
    def turn_down(self, name, index, action):
        key = in_state("submitted" if action == "reject" else "issued", index)
        self.attempt(action, name, lambda user: getattr(CALIBRATIONS, action)(user, key, "No."))

    @rule(name=authors, approver=approvers)
    def revise_the_budget(self, name, approver):
        self.attempt("revise", name, lambda user: BUDGETS.revise(user, self.budget))
        self.attempt("submit a budget", name, lambda user: BUDGETS.submit(user, self.budget))
        self.attempt(
            "approve a budget", approver, lambda user: BUDGETS.approve(user, self.budget, PASSWORD, None, None)
        )

    @rule(name=authors, index=picks, days_ago=st.sampled_from([0, 5]), failed=st.booleans())
    def recalibrate(self, name, index, days_ago, failed):
        figures = {
            "deviation": f"{index} µin",
            "found_out_of_tolerance": failed,
            "certificate_number": f"N-{AuditEntry.objects.count()}",
        }
        master = Master.objects.get(pk=pick(Master.objects, index))
        self.attempt(
            "recalibrate", name, lambda user: records.calibrate(user, master, f"{index + 3} µin", days_ago, **figures)
        )

    @rule(name=authors, index=picks, digit=picks)
    def correct_a_masters_certificate(self, name, index, digit):
        values = {"uncertainty": f"{digit + 1} µin", "certificate": pdf_attachment("a", b"%%PDF- %d %%%%EOF" % digit)}
        key = pick(MasterCalibration.objects, index)
        self.attempt("correct", name, lambda user: registers.MASTER_CALIBRATIONS.save(user, key, values))

    @rule(name=authors, register=st.sampled_from(REGISTERS + [registers.INSTRUMENTS] * 2), index=picks)
    def delete_a_record(self, name, register, index):
        if register is registers.INSTRUMENTS:
            records.instrument(self.user("metrologist"), serial=f"Spare {AuditEntry.objects.count()}")
        self.attempt(
            "delete a record", name, lambda user: register.delete(user, pick(register.model.objects, index // 3))
        )

    @rule(name=authors, index=picks, state=st.sampled_from(["draft", "draft", "issued"]))
    def delete_a_calibration(self, name, index, state):
        self.have_a_draft()
        self.attempt("delete a draft", name, lambda user: CALIBRATIONS.discard(user, in_state(state, index)))

    @precondition(lambda life: life.restores < 2)
    @rule()
    def back_up_and_restore(self):
        with tempfile.TemporaryDirectory() as folder:
            back_up(path := Path(folder) / "lab.zip")
            emptied()
            restore(path)
        self.restores += 1
        self.done["restore"] += 1

    @invariant()
    def nothing_issued_has_changed(self):
        now = {
            own.pk: (own.number, own.issued_on, own.calibration.work, content(own.calibration))
            for own in Certificate.objects.select_related("calibration__submission")
        }
        assert {key: now.get(key) for key in self.issued} == self.issued
        self.issued = now

    @invariant()
    def all_that_is_cited_can_be_read(self):
        for *_, frozen in self.issued.values():
            cited = evidence.of(frozen)
            assert {own["calibration"]["id"] for own in frozen["masters"]} <= {
                own.id for own in cited if own.kind == "mastercalibration"
            }
            for own in cited:
                assert evidence.model_of(own.kind).objects.filter(pk=own.id).exists()
                assert [Attachment.objects.get(pk=file.id).sha256 for file in own.files] == [
                    file.sha256 for file in own.files
                ]

    @invariant()
    def numbers_have_no_gap_or_repeat(self):
        assert sorted(int(own[0]) for own in self.issued.values()) == list(range(1, len(self.issued) + 1))

    @invariant()
    def no_id_is_given_out_twice(self):
        created = list(AuditEntry.objects.filter(action="created").values_list("kind", "subject_id"))
        assert len(created) == len(set(created))

    @invariant()
    def verify_passes(self):
        assert list(faults()) == []


def test_what_was_issued_stands_whatever_follows(racing):
    run_state_machine_as_test(Life, settings=settings(max_examples=12, stateful_step_count=40, phases=["generate"]))
    steps = [
        "edit",
        "issue",
        "issue an amendment",
        "recalibrate",
        "correct",
        "delete a record",
        "delete a draft",
        "restore",
    ]
    assert [step for step in steps if not Life.done[step]] == []
