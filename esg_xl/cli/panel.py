"""The command that opens the panel: `esg-xl panel`."""

import click


@click.command("panel")
def panel_command() -> None:
    """Open a window with the buttons of the workbook that is open in Excel. It needs no macros."""
    from esg_xl.excel.panel import open_panel

    open_panel()
