from django.urls import path, re_path

from masterdata.views import calendars, check, exports, imports, machines, parameters, start, tokens

urlpatterns = [
    path("import/", imports.upload, name="import"),
    path("import/<int:pk>/", imports.job_page, name="import-job"),
    path("import/<int:pk>/progress/", imports.progress, name="import-progress"),
    path("import/<int:pk>/skipped/", imports.skipped_rows, name="import-skipped"),
    re_path(r"^export\.(?P<extension>xlsx|zip|xml)$", exports.everything, name="export"),
    re_path(
        r"^templates/(?P<slug>[\w-]+)\.(?P<extension>xlsx|csv)$",
        exports.table_template,
        name="table-template",
    ),
    path("check/", check.findings, name="data-check"),
    path("calendars/<int:pk>/week/", calendars.week, name="calendar-week"),
    path("machines/", machines.abilities, name="machine-abilities"),
    path("running/", machines.running_now, name="running-board"),
    path("parameters/", parameters.page, name="parameters"),
    path("token/", tokens.page, name="api-token"),
    path("demo/", start.load_demo, name="load-demo"),
    path("remove/", start.remove_all, name="remove-data"),
]
