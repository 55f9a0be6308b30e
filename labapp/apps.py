from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


class LabappConfig(AppConfig):
    name = "labapp"

    def ready(self) -> None:
        from . import garbage, migrating, releases
        from .backups import counters

        garbage.collect_seldom()
        connection_created.connect(releases.refuse_later)
        pre_migrate.connect(migrating.before_migrating, sender=self)
        post_migrate.connect(migrating.after_migrating, sender=self)
        pre_migrate.connect(counters.note_before_migrating, sender=self)
        post_migrate.connect(counters.keep_after_migrating, sender=self)
