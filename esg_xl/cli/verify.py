"""esg-xl verify"""

from dataclasses import asdict

import click

from esg_xl.cli.options import json_option, workers_option
from esg_xl.cli.show import progress_bar, show_json


@click.command("verify")
@click.argument("folder", metavar="DIR")
@click.option("--regenerate", is_flag=True, help="Also remake the set from its manifest alone.")
@click.option("--out", metavar="DIR", help="Keep the remade set in this folder.")
@workers_option
@json_option
def verify_command(
    folder: str, regenerate: bool, out: str | None, workers: int | None, as_json: bool
) -> int:
    """Check that a set's files are as its manifest says."""
    from esg_xl.jobs.verify import verify

    with progress_bar("Verifying") as progress:
        result = verify(folder, regenerate=regenerate, out=out, workers=workers, progress=progress)
    if as_json:
        show_json({"ok": result.ok} | asdict(result))
    elif result.ok:
        remade = ", and the set remade from it" if regenerate else ""
        click.echo(f"Verified: all {result.files} files match the manifest{remade}.")
    else:
        click.echo("\n  ".join(["Verification failed:", *result.problems]))
    return 0 if result.ok else 1
