"""Imports and exports of files."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from masterdata.api.reports import ReportSerializer
from masterdata.api.tables import extension_parameter
from masterdata.exchange import import_jobs
from masterdata.exchange.options import Options
from masterdata.models import ImportJob
from masterdata.tables import table_named
from masterdata.views.exports import download, download_skipped
from planner.core.api import StrictSerializer

_CODES = {ImportJob.Status.WORKING.value: 202, ImportJob.Status.REFUSED.value: 400}


class UploadSerializer(StrictSerializer):
    files = serializers.ListField(child=serializers.FileField(), allow_empty=False)
    dry_run = serializers.BooleanField(default=False, help_text="Preview it, to confirm later.")
    table = serializers.CharField(default="", help_text="For files whose name does not give it.")
    columns = serializers.JSONField(default=dict, help_text="Each header's column.")
    skip_bad_rows = serializers.BooleanField(default=False)
    encoding = serializers.CharField(default="", max_length=40)
    date_order = serializers.ChoiceField(["day", "month"], required=False)
    decimal = serializers.ChoiceField([".", ","], required=False)
    duration_unit = serializers.ChoiceField(["seconds", "minutes", "hours", "days"], required=False)

    def validate_files(self, files: Any) -> Any:
        return import_jobs.read_uploads(files)

    def validate_table(self, name: str) -> str:
        if name and not table_named(name):
            raise serializers.ValidationError(f"There is no table '{name}'.")
        return name

    def validate_columns(self, columns: Any) -> Any:
        return serializers.DictField(child=serializers.CharField(allow_blank=True)).run_validation(
            columns
        )


class ImportJobSerializer(serializers.ModelSerializer[ImportJob]):
    progress = serializers.SerializerMethodField()
    report = ReportSerializer()

    class Meta:
        model = ImportJob
        fields = ("id", "name", "user", "created_at", "progress", "status", "report")

    def get_progress(self, job: ImportJob) -> str:
        return import_jobs.progress(job).text


class ImportViewSet(mixins.RetrieveModelMixin, viewsets.GenericViewSet[ImportJob]):
    """An import of files. Ask again while its status is `working`."""

    queryset = ImportJob.objects.all()
    serializer_class = ImportJobSerializer
    parser_classes = (MultiPartParser,)
    lookup_value_regex = "[0-9]{1,18}"

    @extend_schema(
        request=UploadSerializer,
        responses={201: ImportJobSerializer, 202: ImportJobSerializer, 400: OpenApiTypes.OBJECT},
    )
    def create(self, request: Request) -> Response:
        """Imports files, all or nothing. Large ones go to a worker, and the answer is 202."""
        upload = UploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        options = dict(upload.validated_data)
        files, save = options.pop("files"), not options.pop("dry_run")
        job = import_jobs.start(files, Options(**options), request.user.get_username(), save=save)
        return Response(ImportJobSerializer(job).data, status=_CODES.get(job.status, 201))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def confirm(self, request: Request, pk: str) -> Response:
        """Saves what a preview showed."""
        try:
            job = import_jobs.confirm(self.get_object(), request.user.get_username())
        except import_jobs.OutdatedError as error:
            return Response({"detail": str(error)}, status=409)
        code = 409 if job.status == ImportJob.Status.READY else _CODES.get(job.status, 200)
        return Response(ImportJobSerializer(job).data, status=code)

    @extend_schema(responses=OpenApiTypes.BINARY)
    @action(["get"], detail=True)
    def skipped(self, request: Request, pk: str) -> HttpResponse:
        """The rows that were skipped, with their reasons."""
        return download_skipped(self.get_object().report)


class ExportView(APIView):
    @extend_schema(
        parameters=[extension_parameter("xlsx", "zip", "xml")], responses=OpenApiTypes.BINARY
    )
    def get(self, request: Request, extension: str) -> HttpResponse:
        """All master data: a workbook, a zip of CSV files, or XML."""
        return download(extension)
