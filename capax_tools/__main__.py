"""Run the `capax` command as `python -m capax_tools`."""

from capax_tools.cli import main

main(prog_name="capax")
