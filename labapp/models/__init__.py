from .job import Job, JobState
from .lab import Lab, Paper
from .state import State
from .user import ApiToken, Role, User

__all__ = ["ApiToken", "Job", "JobState", "Lab", "Paper", "Role", "State", "User"]
