from .claim import Claim, ClaimBasis, ClaimFailure, ClaimRevision

__all__ = ["Claim", "ClaimBasis", "ClaimFailure", "ClaimRevision"]
