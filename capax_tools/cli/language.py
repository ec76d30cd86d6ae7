"""The option --lang."""

import os
import re

import click

from capax_kinematics import CapaxError
from capax_kinematics.errors import one_of
from capax_kinematics.language import LANGUAGES, speaking

_VARIABLE = "CAPAX_LANG"


def _speak(context: click.Context, _option: click.Parameter, typed: str) -> None:
    """Speak until the whole program ends, so that an error is in that language too."""
    language = re.split("[-_.@]", typed.strip().lower())[0]  # of a locale, such as fr_FR.UTF-8
    if language not in LANGUAGES:
        source = _VARIABLE if typed == os.environ.get(_VARIABLE) else "--lang"
        raise CapaxError(f'{source} is "{typed}". Set it to {one_of(LANGUAGES)}.')
    context.find_root().with_resource(speaking(language))


lang_option = click.option(
    "--lang",
    metavar="|".join(LANGUAGES),
    default="en",
    envvar=_VARIABLE,
    is_eager=True,
    expose_value=False,
    callback=_speak,
    help="English or French. Default: CAPAX_LANG, or else en.",
)
