"""The option --lang."""

import click

from capax_kinematics.language import LANGUAGES, speaking


def _speak(context: click.Context, _option: click.Parameter, language: str) -> None:
    """Speak until the whole program ends, so that an error is in that language too."""
    context.find_root().with_resource(speaking(language))


lang_option = click.option(
    "--lang",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    default="en",
    envvar="CAPAX_LANG",
    is_eager=True,
    expose_value=False,
    callback=_speak,
    help="English or French. Default: CAPAX_LANG, or else en.",
)
