"""Options that take as many values as follow them: --seed 90 45 90 0."""

import click

from capax_tools.cli.options import NumericCommand


class ListCommand(NumericCommand):
    """A command in which an option whose metavar ends in "..." runs up to the next option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Repeat such an option before each of its values, which is the form that click reads."""
        lists = {p.opts[0] for p in self.params if p.multiple and (p.metavar or "").endswith("...")}
        repeated: list[str] = []
        option = None
        for arg in args:
            if arg.startswith("--") or arg == "-h":
                name = arg.partition("=")[0]
                option = name if name in lists else None
                repeated.append(arg)
            elif option is None:
                repeated.append(arg)
            else:
                for word in arg.split():
                    repeated += [word] if repeated[-1] == option else [option, word]
        return super().parse_args(ctx, repeated)


rows_option = click.option(
    "--rows",
    metavar="ROW...",
    multiple=True,
    callback=lambda _context, _option, words: " ".join(words).replace(",", " ").split() or None,
    help="The rows that count, among vx vy vz wx wy wz.",
)
