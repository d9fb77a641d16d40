"""Opens the command's HTML report in headless Chromium."""

import json
import random
import shlex
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest
from matplotlib.image import imread

COMMAND = Path(__file__).resolve().parents[2] / "build" / "svrsqp"
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "<b>size & weight</td>"
LEVELS = ["<script>document.title = 1</script>", "&amp; <!--", "Zürich {0}"]

pytestmark = pytest.mark.skipif(not COMMAND.exists(), reason="build/svrsqp is not built")
needs_browser = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")


class Page(HTMLParser):
    """The tags, attributes, tables and verbatim blocks of a document as the browser built it."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.tables, self.blocks = [], set(), {}, []
        self.rows, self.texts = None, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes |= dict(attrs).keys()
        if tag == "table":
            self.rows = self.tables[dict(attrs)["id"]] = []
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th", "pre"):
            self.texts = self.blocks if tag == "pre" else self.rows[-1]
            self.texts.append("")

    def handle_endtag(self, tag):
        if tag in ("td", "th", "pre"):
            self.texts = None

    def handle_data(self, data):
        if self.texts:
            self.texts[-1] += data.rstrip("\n")


def fit(folder, *arguments):
    return subprocess.run(
        [COMMAND, "fit", *arguments], cwd=folder, capture_output=True, text=True, check=False
    )


def open_report(folder):
    """The page, and the share of its screenshot's pixels that are blue, as the plots are."""
    flags = "--headless --no-sandbox --disable-gpu --disable-dev-shm-usage --window-size=1100,1400"
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    outputs = [f"--user-data-dir={folder / 'profile'}", f"--screenshot={folder / 'page.png'}"]
    url = (folder / "report.html").as_uri()
    browser = subprocess.run(
        [BROWSER, *flags.split(), *offline, *outputs, "--dump-dom", url],
        capture_output=True,
        check=True,
        timeout=120,
    )
    pixels = imread(folder / "page.png")
    return Page(browser.stdout.decode()), (pixels[..., 2] - pixels[..., 0] > 0.4).mean()


@pytest.fixture
def table(tmp_path):
    draw = random.Random(1)
    rows = [f"{draw.random()},{LEVELS[i % 3]},{draw.random() + i % 3}" for i in range(60)]
    (tmp_path / "rows.csv").write_text("\n".join([f"{NAME},place,<i>y", *rows]), "utf-8")
    return ["rows.csv", "--target", "<i>y", "--loss", "squared", "--json"]


@needs_browser
def test_shows_the_fit_and_keeps_names_as_text(tmp_path, table):
    rules = ["--constraint", "sum(place[*]) = 0", "--constraint", f"`{NAME}` <= 9"]
    arguments = [*table, *rules, "--covariance", "sandwich", "--report", "report.html"]
    result = json.loads(fit(tmp_path, *arguments).stdout)
    page, blue = open_report(tmp_path)

    assert not {"script", "b", "i", "link", "img"} & set(page.tags)
    assert not {"src", "href"} & page.attributes
    assert page.tags.count("figure") == 2 and page.tags.count("circle") == 4 and blue > 5e-4
    assert shlex.split(page.blocks[0]) == ["svrsqp", "fit", *arguments]
    assert "60 rows" in page.blocks[1] and NAME in page.blocks[1]
    rows = page.tables["coefficients"][1:-1]
    assert {row[0] for row in rows} == {NAME, *(f"place[{level}]" for level in LEVELS)}
    for name, _, value, error, _ in rows:
        assert float(value) == pytest.approx(result["coefficients"][name], rel=1e-4)
        assert float(error) == pytest.approx(result["standard_errors"][name], rel=1e-3)
    assert [row[2] for row in page.tables["constraints"]] == ["Binds", "yes", "no"]


@needs_browser
def test_stays_small_with_50000_coefficients_and_constraints(tmp_path):
    draw = random.Random(2)
    columns = (sorted(draw.sample(range(1, 50_001), 30)) for _ in range(500))
    rows = (f"{i % 2} {' '.join(f'{j}:1' for j in row)}" for i, row in enumerate(columns))
    (tmp_path / "rows").write_text("\n".join(rows))
    flags = "rows --features 50000 --l2 0.01 --constraint coef>=0 --json --report report.html"
    result = json.loads(fit(tmp_path, *flags.split()).stdout)
    page, blue = open_report(tmp_path)

    assert (tmp_path / "report.html").stat().st_size < 100_000 and blue > 5e-3
    coefficients = result["coefficients"]
    assert page.tables["coefficients"][1][0] == max(coefficients, key=coefficients.get)
    binding = sum(row["active"] for row in result["constraints"])
    assert page.tables["sources"][1] == ["coef>=0", "50,000", f"{binding:,}"]


def test_has_intervals_without_changing_the_printed_result(tmp_path, table):
    result = json.loads(fit(tmp_path, *table, "--report", "report.html").stdout)
    assert result["standard_errors"] is None and result["warnings"] == []
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "95% interval" in page and "sum(place[*]) = 0" in page


def test_never_replaces_an_input(tmp_path, table):
    before = (tmp_path / "rows.csv").read_bytes()
    assert fit(tmp_path, *table, "--report", "rows.csv").returncode == 2
    assert (tmp_path / "rows.csv").read_bytes() == before
