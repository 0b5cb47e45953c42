"""Checking an installation."""

import json
from dataclasses import asdict

import click

from tutor.cli.options import database_option
from tutor.settings import Settings


@click.command()
@database_option
@click.option("--json", "as_json", is_flag=True, help="Print the findings as JSON.")
def doctor(database: str, as_json: bool) -> None:
    """Check the installation, and say how to mend it.

    Run it as the server's user, with the server's settings. It changes nothing, and fails if any check does.
    """
    from tutor.cli.checks import examine

    findings = []
    for finding in examine(database, Settings.from_environment()):
        findings.append(finding)
        if not as_json:
            click.echo(f"{finding.status:<8}{finding.check:<12}{finding.message}")
    if as_json:
        click.echo(json.dumps([asdict(finding) for finding in findings]))
    if any(finding.status == "failed" for finding in findings):
        raise SystemExit(1)
