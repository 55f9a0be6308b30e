from .calibration import Calibration, Certificate, CertificatePdf, MasterUse, Recheck
from .claim import Claim, ClaimBasis, ClaimFailure, ClaimRevision
from .numbering import NumberGap

__all__ = [
    "Calibration",
    "Certificate",
    "CertificatePdf",
    "Claim",
    "ClaimBasis",
    "ClaimFailure",
    "ClaimRevision",
    "MasterUse",
    "NumberGap",
    "Recheck",
]
