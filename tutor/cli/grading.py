"""Marking a table of typed answers."""

import json
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tutor.cli.options import database_option, existing_database
from tutor.cli.streams import INPUT_FILE, OUTPUT_FILE, errors_as_json, read_file, write_file

if TYPE_CHECKING:
    from sqlalchemy import Engine

    from tutor.bank.worksheet import Copy

_COLUMNS = ("question", "answer", "status", "points", "possible", "feedback")


def _saved_copies(path: Path) -> "dict[str, Copy]":
    from tutor.bank.sheet_files import LARGEST_FILE_BYTES, read_sheets

    return {copy.code: copy for copy in read_sheets(read_file(path, LARGEST_FILE_BYTES))[1]}


def _stored_copy(database: str, code: str) -> "Copy | None":
    from sqlalchemy.orm import Session

    from tutor.bank.worksheet import Copy
    from tutor.classroom.paper.worksheets import find_sheet

    with Session(_engine(database)) as session:
        sheet = find_sheet(session, code)
        return Copy.from_dict(sheet.content) if sheet and sheet.content else None


@cache
def _engine(database: str) -> "Engine":
    from tutor.classroom.storage.database import open_database

    return open_database(existing_database(database))


@click.command()
@click.argument("file", type=INPUT_FILE)
@click.option("--sheets", type=INPUT_FILE, help="The file of `tutor worksheet --save`. Otherwise the server's sheets.")
@database_option
@click.option("--out", type=OUTPUT_FILE, help="Also write the marks to this CSV or xlsx file.")
@click.option("--json", "as_json", is_flag=True, help="Print the marks as JSON.")
def grade(file: Path, sheets: Path | None, database: str, out: Path | None, as_json: bool) -> None:
    """Mark a table of answers from paper.

    FILE is a CSV or xlsx file with the columns code, question and answer. No gradebook is changed. It fails if no row
    can be marked.
    """
    from tutor.classroom.paper.marking import mark_script, read_scripts
    from tutor.spreadsheets.reading import LARGEST_FILE_BYTES, read_table
    from tutor.spreadsheets.writing import Spreadsheet, to_csv, to_xlsx

    if out and out.resolve() in (path.resolve() for path in (file, sheets) if path):
        raise click.UsageError("--out would overwrite an input.")
    with errors_as_json(as_json):
        rows, warnings = read_table(read_file(file, LARGEST_FILE_BYTES))
        find = _saved_copies(sheets).get if sheets else cache(lambda code: _stored_copy(database, code))
        scripts, faults = read_scripts(rows, find)
    for script in scripts:
        mark_script(script)
    results = [script.to_dict() for script in scripts]
    if out is not None:
        table: Spreadsheet = [["code", "student", *_COLUMNS]]
        table += [[r["code"], r["student"], *map(answer.get, _COLUMNS)] for r in results for answer in r["answers"]]
        write_file(out, (to_xlsx if out.suffix.lower() == ".xlsx" else to_csv)(table))
    if as_json:
        unread = [{"row": number, "cause": cause} for number, cause in faults]
        click.echo(json.dumps({"sheets": results, "unread": unread, "warnings": warnings}))
    else:
        _show(results, [*warnings, *(f"Row {number} was not marked. {cause}" for number, cause in faults)])
    if not results:
        raise SystemExit(1)


def _show(results: list[dict[str, Any]], notes: list[str]) -> None:
    for result in results:
        click.echo(
            f"{result['code']} {result['student']}".strip() + f": {result['points']:g} of {result['possible']:g}"
        )
        for answer in result["answers"]:
            click.echo(f"    {answer['question']:<4}{answer['points']:<5g}{answer['status']}: {answer['feedback']}")
    for line in notes:
        click.echo(line, err=True)
