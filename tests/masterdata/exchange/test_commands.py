import io
import sys
import zipfile

import pytest
from django.core.management import CommandError, call_command

from masterdata import models
from tests.deployment import ROOT
from tests.masterdata.exchange.helpers import stored
from tests.masterdata.mill_files import write_mill

KILLED_WHILE_WRITING = """
import os, signal, sys
import django
django.setup()
from django.core.management import call_command
from masterdata.exchange.loading import saving

def write_and_die(staging, write=saving.write):
    write(staging)
    print("written", flush=True)
    os.kill(os.getpid(), signal.SIGKILL)

saving.write = write_and_die
call_command("import_data", sys.argv[1])
"""
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
import django
django.setup()
from pathlib import Path
from masterdata.exchange.importing import import_files

for path in sorted(Path(sys.argv[1]).iterdir()):
    print(*import_files([path]).errors)
"""


def run(*arguments):
    output = io.StringIO()
    try:
        call_command(*map(str, arguments), stdout=output, stderr=output)
    except CommandError as error:
        return error.returncode, f"{output.getvalue()}{error}"
    return 0, output.getvalue()


def python(deployment, program, argument):
    deployment.environment["PYTHONPATH"] = str(ROOT)
    process = deployment.start_program(sys.executable, "-c", program, argument)
    process.popen.wait(timeout=120)
    return process.output


def test_a_dry_run_then_the_import(db, tmp_path):
    (write_mill(tmp_path) / "notes.txt").write_text('"Not data')
    status, output = run("import_data", tmp_path, "--dry-run")
    assert (status, stored()) == (0, {})
    assert "sales order: 4 added" in output
    assert "notes.txt: It was not read" in output
    assert run("import_data", tmp_path)[1].endswith("Imported.\n")


def test_bad_input_exits_with_2(db, tmp_path):
    status, output = run("import_data", tmp_path / "nowhere.csv")
    assert status == 2
    assert "nowhere.csv: No such file" in output


def test_a_mapping_is_suggested_as_flags_that_work(db, tmp_path):
    path, skipped = tmp_path / "lager.csv", tmp_path / "skipped.csv"
    path.write_text("Artikel;Werk;Bestand\nleg;;2,5\ntop;;1\n")
    models.Item.objects.create(name="leg")
    flags = "--table buffer --map Artikel=item --map Werk=location --map Bestand=onhand"
    assert flags in run("import_data", path)[1]
    assert (
        run("import_data", path, *flags.split(), "--skip-bad-rows", "--skipped-rows", skipped)[0]
        == 0
    )
    assert models.Buffer.objects.get().onhand == 2.5
    assert "row 3: Artikel: There is no item 'top'" in skipped.read_text()


@pytest.mark.parametrize("name", ["plant.xlsx", "plant.xml", "plant.zip", "plant"])
def test_an_export_imports_again(db, tmp_path, name):
    run("import_data", write_mill(tmp_path / "mill"))
    before = stored()
    assert run("export_data", tmp_path / name)[0] == 0
    models.SalesOrder.objects.all().delete()
    assert run("import_data", tmp_path / name)[0] == 0
    assert stored() == before


def test_an_export_to_a_folder_that_does_not_exist(db, tmp_path):
    assert run("export_data", tmp_path / "nowhere" / "plant.xml")[0] == 2


@pytest.mark.processes
def test_an_import_that_is_killed_while_writing_leaves_the_data_as_it_was(deployment, tmp_path):
    models.Item.objects.create(name="100ZN", cost=3)
    before = stored()
    assert "written" in python(deployment, KILLED_WHILE_WRITING, write_mill(tmp_path / "mill"))
    assert stored() == before


@pytest.mark.processes
def test_the_real_limits_refuse_within_a_gigabyte_and_half_a_minute(deployment, tmp_path):
    (folder := tmp_path / "huge").mkdir()
    with zipfile.ZipFile(
        folder / "bomb.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        for number in range(5):
            archive.writestr(f"item {number}.csv", bytes(45 * 2**20))
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    for name, text in {
        "elements.xml": "<plan>" + "<a/>" * 2_000_000,
        "entities.xml": f'<!DOCTYPE plan [<!ENTITY e0 "ha">{entities}]><plan>&e10;</plan>',
        "item.csv": "name\n" + "a\n" * 2_000_000,
        "lists.json": "[" + "[]," * 4_000_000,
    }.items():
        (folder / name).write_text(text)
    lines = python(deployment, CAPPED, folder).splitlines()
    assert [line.split(":")[0].split(",")[0] for line in lines] == sorted(
        f.name for f in folder.iterdir()
    )
    assert all("limit of" in line or "entities" in line.partition(":")[2] for line in lines)
