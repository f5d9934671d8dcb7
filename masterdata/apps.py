from django.apps import AppConfig


class MasterDataConfig(AppConfig):
    name = "masterdata"
    verbose_name = "Tables"
    default_auto_field = "django.db.models.BigAutoField"
