from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class LabappConfig(AppConfig):
    name = "labapp"

    def ready(self) -> None:
        from . import guards

        pre_migrate.connect(guards.before_migrating, sender=self)
        post_migrate.connect(guards.after_migrating, sender=self)
