from .approval import Controlled, Decision, Series, SeriesRevision, Submission
from .attachment import Attachment
from .audit import AuditEntry, AuditHead
from .citation import Citation
from .failures import FailureTally
from .job import Job, JobState
from .lab import Lab, Paper
from .record import Record
from .sealed import Sealed
from .second_factor import SecondFactor
from .state import State
from .user import ApiToken, Role, User

__all__ = [
    "ApiToken", "Attachment", "AuditEntry", "AuditHead", "Citation", "Controlled", "Decision", "FailureTally", "Job",
    "JobState", "Lab", "Paper", "Record", "Role", "Sealed", "SecondFactor", "Series", "SeriesRevision", "State",
    "Submission", "User",
]  # fmt: skip
