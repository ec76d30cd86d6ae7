"""The French catalogue has every sentence of the code, and nothing else."""

import re
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

ROOT = Path(__file__).parents[2]
MARKS = {"tr": None, "translatable": None, "tr_count": (1, 2)}


@pytest.fixture(scope="module")
def sentences():
    """Give each marked sentence, or pair of singular and plural, with where it stands."""
    return {
        sentence: f"{package}/{path}:{line}"
        for package in ("capax_kinematics", "capax_driver", "capax_tools")
        for path, line, sentence, _, _ in extract_from_dir(str(ROOT / package), keywords=MARKS)
    }


@pytest.fixture(scope="module")
def french():
    with (ROOT / "capax_kinematics/locale/fr.po").open("rb") as source:
        return {each.id: each for each in read_po(source, abort_invalid=True) if each.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def test_no_sentence_lacks_its_french(sentences, french):
    done = {key for key, each in french.items() if all(forms(each.string)) and not each.fuzzy}
    assert {key: where for key, where in sentences.items() if key not in done} == {}


def test_the_catalogue_has_no_sentence_that_the_code_has_lost(sentences, french):
    assert french.keys() - sentences.keys() == set()


def test_the_french_has_the_blanks_of_the_english(french):
    def blanks(text):
        return set(re.findall(r"\{\w+[^{}]*\}", text)) - {"{count}"}

    for each in french.values():
        for english, translated in zip(forms(each.id), forms(each.string), strict=True):
            assert blanks(translated) == blanks(english), english
