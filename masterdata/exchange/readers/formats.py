"""Telling a file's format by its content, and handing it to the reader for that."""

from dataclasses import replace

from masterdata.exchange.files import Upload
from masterdata.exchange.intake import Intake
from masterdata.exchange.readers import delimited, documents, frepple, tabular, workbooks
from masterdata.exchange.readers.decoding import decode
from masterdata.exchange.readers.mill import conversion
from masterdata.exchange.readers.mill.files import MillFiles
from masterdata.exchange.readers.xml import plans, tree
from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.sheets import Grid
from masterdata.models import Parameter


def read_files(uploads: list[Upload], intake: Intake) -> None:
    """One file that is refused does not hide what is wrong with the others."""
    mill_files = MillFiles()
    for done, upload in enumerate(uploads):
        intake.progress("Reading", done, len(uploads))
        try:
            _read_file(upload, mill_files, intake)
        except UnreadableError as refusal:
            intake.report.error(refusal.message)
        intake.check_size(upload.name)
    if not intake.report.ok:
        return
    for batch in intake.batches:
        if batch.table.model is Parameter:
            frepple.sift_parameters(batch, intake)
    conversion.convert(mill_files, intake)
    if not intake.batches:
        place = Place(uploads[0].name if len(uploads) == 1 else "")
        raise UnreadableError(place, "There is nothing to import: no table was found.", "table")


def _read_file(upload: Upload, mill_files: MillFiles, intake: Intake) -> None:
    place = Place(upload.name)
    suffix = upload.name.lower().rpartition(".")[2]
    is_note = suffix == "txt" and not upload.named and not tabular.layouts_named(upload.stem)
    if is_note or not upload.is_data:
        intake.report.warn(place, "It was not read, as it does not look like data.")
        return
    if upload.is_workbook:
        _read_workbook(upload, mill_files, intake)
        return
    if suffix in ("xlsx", "xlsm", "ods", "zip") or upload.data.startswith((b"%PDF", b"\x89PNG")):
        raise UnreadableError(
            place, "The file is empty, damaged or not a table, XML, JSON or a zip."
        )
    text = decode(upload, intake.options.encoding, intake.report)
    first = text.lstrip()[:1]
    if not first:
        raise UnreadableError(place, "The file is empty.")
    if suffix == "xls" and first == "<":
        cause = "It is a web page or XML under a workbook's name. Save it again as xlsx."
        raise UnreadableError(place, cause)
    is_table = suffix in ("csv", "tsv")
    if suffix == "xml" or (first == "<" and not is_table):
        plans.read(upload.name, tree.parse(upload.name, text, intake.report), intake)
    elif suffix == "json" or (first in "[{" and not is_table):
        _read_json(upload, text, mill_files, intake)
    elif (grid := delimited.read_grid(upload, text, tabular.is_header)).lines:
        _read_grid(grid, mill_files, intake, needed=upload.named)
    else:
        raise UnreadableError(place, "The file has only empty cells.")


def _read_workbook(upload: Upload, mill_files: MillFiles, intake: Intake) -> None:
    grids = [grid for grid in workbooks.read_grids(upload) if grid.lines]
    if len(grids) == 1 and not tabular.layouts_named(grids[0].name):
        # "Sheet1" says nothing, but the file's name may.
        _read_grid(replace(grids[0], name=upload.stem), mill_files, intake, needed=upload.named)
        return
    for grid in grids:
        _read_grid(grid, mill_files, intake, needed=False)


def _read_grid(grid: Grid, mill_files: MillFiles, intake: Intake, *, needed: bool) -> None:
    try:
        tabular.read_grid(grid, mill_files, intake, needed=needed)
    except UnreadableError as refusal:
        intake.report.error(refusal.message)


def _read_json(upload: Upload, text: str, mill_files: MillFiles, intake: Intake) -> None:
    document = documents.parse(upload.name, text)
    if mill_files.add_document(upload.name, upload.stem, document):
        return
    if documents.is_fixture(document):
        documents.read_fixture(upload.name, document, intake)
    elif documents.is_records(document):
        documents.read_records(upload.name, document, intake)
    else:
        cause = "This JSON is not a fixture, records by table or one of a mill's files."
        if upload.named:
            raise UnreadableError(Place(upload.name), cause)
        intake.report.warn(Place(upload.name), f"{cause} It was left out.")
