"""The handouts as readers get them: PDF by Poppler, HTML in a browser, and LaTeX compiled."""

import re
import shutil
import subprocess
from collections import Counter
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from capax_kinematics import Robot
from capax_kinematics.language import speaking
from capax_tools.explain.document import Display, Grid, Heading, Math, Paragraph, Picture
from capax_tools.explain.formulas import symbol
from capax_tools.explain.output import document_files
from capax_tools.explain.output.html import as_html
from capax_tools.explain.output.tex_tree import parse
from capax_tools.explain.solution import worked_solution
from capax_tools.writing import write_files
from support.arms import BUILT_IN, any_arm, seven_axes
from support.explained_arms import oddly_named_arm
from support.worked_solutions import run

A4_WIDTH, A4_HEIGHT, MARGIN = 595.3, 841.9, 56.7  # pt


def long_arm(count, alpha):
    cells = np.random.default_rng(count).uniform(-1, 1, (4, count))
    return Robot.from_dh(theta=cells[0], d=cells[1], a=cells[2], alpha=alpha * cells[3])


LARGE = {
    "seven_axes": seven_axes,
    "crooked": lambda: long_arm(6, 1),
    "snake": lambda: long_arm(16, 0),
    "long": lambda: long_arm(9, 1),
}
ARMS = [*BUILT_IN, "oblique_wrist*", "ur_no_offset*", *LARGE]


@cache
def blocks_of(name, language):
    """Return a solution without its figure, which is slow to draw."""
    with speaking(language):
        blocks = worked_solution(LARGE[name]() if name in LARGE else any_arm(name))
    return [block for block in blocks if not isinstance(block, Picture)]


def written(blocks, path):
    write_files(document_files(blocks, path))
    return path


def tool(name, *arguments, **options):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed (Debian: poppler-utils, texlive-latex-base)")
    result = subprocess.run(
        [name, *map(str, arguments)], capture_output=True, check=False, **options
    )
    assert result.returncode == 0, result.stdout
    return result.stdout.decode(errors="replace")


def pages(pdf):
    return tool("pdftotext", "-layout", pdf, "-").split("\f")[:-1]


def compiled(tex):
    """Run pdflatex, check that all is on the page, and return the PDF."""
    assert tex.read_bytes().isascii()
    options = ("-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape")
    tool("pdflatex", *options, tex.name, cwd=tex.parent)
    log = tex.with_suffix(".log").read_text(errors="replace")
    assert not re.findall("Overfull.*|Missing character.*", log)
    return tex.with_suffix(".pdf")


def assert_within_the_margins(pdf):
    boxes = re.findall(
        r'xMin="(\S+)" yMin="(\S+)" xMax="(\S+)"', tool("pdftotext", "-bbox", pdf, "-")
    )
    left, top, right = np.array(boxes, dtype=float).T
    assert MARGIN - 1 < left.min() < right.max() < A4_WIDTH - MARGIN + 1
    assert (top > A4_HEIGHT - MARGIN).sum() == len(pages(pdf))  # the page numbers alone


def coloured_pixels(pdf):
    """Count the red, green and blue of a figure's axes and arrows on the first page."""
    tool("pdftoppm", "-r", 60, "-png", "-singlefile", pdf, pdf.with_suffix(""))
    return int((np.ptp(np.array(Image.open(pdf.with_suffix(".png")), int), axis=2) > 60).sum())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "language"), [*((name, "fr") for name in ARMS), *((name, "en") for name in BUILT_IN)]
)
def test_the_latex_compiles_and_stays_on_the_page(name, language, tmp_path):
    assert pages(compiled(written(blocks_of(name, language), tmp_path / "a.tex")))


@pytest.mark.slow
@pytest.mark.parametrize("name", ARMS)
def test_the_pdf_stays_within_its_margins_on_numbered_pages(name, tmp_path):
    pdf = written(blocks_of(name, "fr"), tmp_path / "a.pdf")
    assert_within_the_margins(pdf)
    text = pages(pdf)
    assert [page.split()[-1] for page in text] == [str(i + 1) for i in range(len(text))]
    assert "Modèle géométrique direct" in "".join(text)
    assert "[U+" not in "".join(text)
    assert all(line.split()[-5] == "yes" for line in tool("pdffonts", pdf).splitlines()[2:])


@pytest.mark.slow
def test_the_pdf_has_every_character_of_the_formulas_that_the_html_has(tmp_path):
    formulas = [each for each in blocks_of("fanuc_lr_mate_200i", "en") if isinstance(each, Display)]
    body = as_html(formulas).partition("</style>")[2].removesuffix("</html>\n")
    expected = Counter(
        "".join("".join(ElementTree.fromstring(f"<a>{body}</a>").itertext()).split())
    )
    text = tool("pdftotext", "-raw", written(formulas, tmp_path / "a.pdf"), "-")
    text = text.replace("\N{COMBINING DOT ABOVE}", ".").replace("\N{DOT ABOVE}", ".")
    found = Counter("".join(word for page in text.split("\f") for word in page.split()[:-1]))
    assert not found - expected
    assert expected - found == {"(": 1, ")": 1}  # those round a fraction are drawn


def test_a_matrix_a_fraction_and_an_index_are_set_in_their_places(tmp_path):
    tex = r"A = \begin{bmatrix} B & \frac{C}{D} \\ E_{7} & \sqrt{F} \end{bmatrix}"
    pdf = written([Display([[Math("", tex)]])], tmp_path / "a.pdf")
    words = re.findall(r'xMin="(\S+)".*yMax="(\S+)">(\w)', tool("pdftotext", "-bbox", pdf, "-"))
    x, y = ({word[2]: float(word[i]) for word in words} for i in (0, 1))
    assert x["A"] < x["E"] < x["B"] < x["C"] == pytest.approx(x["D"], abs=1)
    assert y["C"] < y["B"] < y["D"] < y["E"] == pytest.approx(y["F"], abs=2)


def test_a_stream_gets_no_figure_beside_it(tmp_path):
    files = document_files([Picture(any_arm("planar_3r"))], tmp_path / "stdout", "markdown")
    assert files == {tmp_path / "stdout": "The command `capax diagram` draws the figure.\n"}


def test_tex_that_cannot_be_set_is_refused():
    with pytest.raises(ValueError, match="oint"):
        parse(r"\oint x")


@pytest.mark.parametrize("suffix", [".pdf", pytest.param(".tex", marks=pytest.mark.slow)])
def test_a_table_that_spills_over_a_page_repeats_its_header(suffix, tmp_path):
    path = written(
        [Grid([[["Header"]], *([[f"row {i} of a long table"]] for i in range(90))])],
        tmp_path / f"a{suffix}",
    )
    text = pages(compiled(path) if suffix == ".tex" else path)
    assert len(text) > 1
    assert {page.split()[0] for page in text} == {"Header"}
    words = tool("pdftotext", "-bbox", path.with_suffix(".pdf"), "-")
    assert len(set(re.findall(r'xMin="(\d+).*>(?:Header|row)<', words))) == 1  # they line up


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".pdf", ".tex"])
def test_names_stay_text_on_paper(suffix, tmp_path):
    with speaking("fr"):
        blocks = worked_solution(oddly_named_arm(tmp_path))
    path = written(
        [each for each in blocks if not isinstance(each, Picture)], tmp_path / f"a{suffix}"
    )
    text = "".join(pages(compiled(path) if suffix == ".tex" else path)[0].split())
    assert r"50%\input{a}" in text
    assert "<i>*c*</i>" in text
    assert "[U+8155]" in text


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.pdf", "mon corrigé 100%.tex"])
def test_the_figure_is_on_the_first_page_in_vectors(name, tmp_path):
    assert run("explain", "planar_3r", "-o", tmp_path / name).exit_code == 0
    pdf = tmp_path / name
    if pdf.suffix == ".tex":
        pdf = compiled(pdf.rename(tmp_path / "a.tex"))
    assert coloured_pixels(pdf) > 200
    assert len(tool("pdfimages", "-list", pdf).splitlines()) == 2  # its header alone


@pytest.mark.slow
def test_markdown_links_to_a_figure_beside_it(tmp_path):
    assert run("explain", "planar_3r", "--lang", "fr", "-o", tmp_path / "a.md").output == ""
    text = (tmp_path / "a.md").read_text(encoding="utf-8")
    assert "![Schéma cinématique du bras](a-figure.svg)" in text
    assert ElementTree.parse(tmp_path / "a-figure.svg").getroot().tag.endswith("svg")


@pytest.mark.slow
def test_the_figure_never_takes_the_place_of_the_table(tmp_path):
    path, table = tmp_path / "a-figure.svg", "theta,d,a,alpha\nq1,0,0.3,90"
    path.write_text(table)
    result = run("explain", path, "--convention", "standard", "-o", tmp_path / "a.md")
    assert (result.exit_code, path.read_text()) == (2, table)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".pdf", ".tex", ".md", ".html"])
def test_a_sheet_may_have_a_blank_table_and_the_blank_figure(suffix, tmp_path):
    table = Grid([[[symbol("i")], [symbol("theta_i")]], [["1"], []], [["2"], []]], ruled=True)
    blocks = [Heading(0, ["Sheet"]), Paragraph(["Fill in 100 % of it."]), table]
    path = written([*blocks, Picture(any_arm("planar_3r"), blank=True)], tmp_path / f"a{suffix}")
    if suffix in (".pdf", ".tex"):
        (text,) = pages(compiled(path) if suffix == ".tex" else path)
    else:
        text = path.read_text(encoding="utf-8")
    assert "Fill in 100 % of it." in text


@pytest.fixture
def page():
    """Give a tab of a browser that is offline."""
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on PATH")
    with playwright.sync_playwright() as engine:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        browser = engine.chromium.launch(executable_path=chromium, args=quiet)
        yield browser.new_page(offline=True, viewport={"width": 1000, "height": 800})
        browser.close()


@pytest.mark.slow
def test_the_html_opens_with_no_network_and_fits_its_page(tmp_path, page):
    arm = oddly_named_arm(tmp_path)
    with speaking("fr"):
        path = written([*worked_solution(arm), *blocks_of("ur5", "fr")], tmp_path / "a.html")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert requests == [path.as_uri()]
    assert page.title().startswith(arm.name)
    assert page.locator("html").get_attribute("lang") == "fr"
    assert page.locator("figure svg").bounding_box()["height"] > 200
    assert page.locator("mfrac").first.bounding_box()["height"] > 25
    wider = "all => all.filter(each => each.scrollWidth > each.clientWidth).length"
    assert page.locator("html, .line, .table").evaluate_all(wider) == 0
    page.pdf(path=tmp_path / "a.pdf", prefer_css_page_size=True)
    assert "Modèle géométrique direct" in "".join(pages(tmp_path / "a.pdf"))
