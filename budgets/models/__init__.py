from .budget import Budget, Revision

__all__ = ["Budget", "Revision"]
