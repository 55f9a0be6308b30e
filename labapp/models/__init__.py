from .approval import Controlled, Decision, Series, SeriesRevision, Submission
from .attachment import Attachment
from .audit import AuditEntry, AuditHead
from .citation import Citation
from .job import Job, JobState
from .lab import Lab, Paper
from .record import Record
from .sealed import Sealed
from .state import State
from .user import ApiToken, Role, User

__all__ = [
    "ApiToken", "Attachment", "AuditEntry", "AuditHead", "Citation", "Controlled",
    "Decision", "Job", "JobState", "Lab", "Paper",
    "Record", "Role", "Sealed", "Series", "SeriesRevision", "State", "Submission", "User",
]  # fmt: skip
