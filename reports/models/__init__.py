from .calibration import Calibration, Certificate, CertificatePdf, MasterUse, Recheck
from .claim import Claim, ClaimBasis, ClaimFailure, ClaimRevision

__all__ = [
    "Calibration",
    "Certificate",
    "CertificatePdf",
    "Claim",
    "ClaimBasis",
    "ClaimFailure",
    "ClaimRevision",
    "MasterUse",
    "Recheck",
]
