"""`QuerySet.iterator()` keeps a cursor on the server, and a pooler may send each fetch to another server connection.

Turning such cursors off would load a whole backup or export into memory. Inside a transaction they are safe, so one
that is opened outside gets a connection and a transaction of its own.
"""

from typing import Any

from django.db.backends.postgresql import base
from psycopg.pq import TransactionStatus


class _CursorWithConnection(base.ServerSideCursor):  # type: ignore[name-defined,misc]
    def close(self) -> None:
        try:
            super().close()
            self.connection.rollback()  # a pooler discards a server connection that is left inside a transaction
        finally:
            self.connection.close()


class DatabaseWrapper(base.DatabaseWrapper):
    def create_cursor(self, name: str | None = None) -> Any:
        if not (name and self._is_between_transactions() and self._is_pooled()):
            return super().create_cursor(name)
        own = self.copy()
        own.set_autocommit(False)
        return _CursorWithConnection(own.connection, name=name, scrollable=False)

    def _is_between_transactions(self) -> bool:
        return bool(self.connection.autocommit and self.connection.info.transaction_status == TransactionStatus.IDLE)

    def _is_pooled(self) -> bool:
        """A pooler greets its clients with a process id of its own making."""
        (process,) = self.connection.execute("SELECT pg_backend_pid()").fetchone()
        return bool(process != self.connection.info.backend_pid)
