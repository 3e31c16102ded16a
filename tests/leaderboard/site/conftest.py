import shutil

import numpy as np
import pytest

from leaderboard.entries.entry import Cost
from leaderboard.entries.samples import BlandAltman, Distribution, Excerpt, Samples, Series, pack
from leaderboard.entries.stress import Axis, Curve, Stress

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
PATIENCE_MS = 180_000
"""Playwright's own 5 and 30 s can pass on a busy machine."""


@pytest.fixture(scope="session")
def samples():
    wave = np.sin(np.arange(50.0))
    excerpt = Excerpt(
        subject="s05",
        role="median",
        style="waveform",
        x_label="time, s",
        y_label="mV",
        x_range=(0, 2),
        reference=Series(y=pack(wave)),
        prediction=Series(y=pack(100 * wave)),
    )
    points = Series(x=pack(800 + wave), y=pack(wave))
    return Samples(
        excerpts=(excerpt,),
        distribution=Distribution(label="error, ms", quantiles=pack(np.sort(wave))),
        bland_altman=BlandAltman(points=points, bias_ms=1, deviation_ms=10, matched_pct=90),
    )


@pytest.fixture(scope="session")
def entries(field, made_entry, samples):
    """The field with figures and costs, a real board in the reverse order, and a rig's board."""
    cost = Cost(parameters=21_000, fit_s=3, times_real_time=80, peak_memory_mb=200)
    card = {"rig": "rig", "claims": [{"task": "beats", "metric": "error_ms", "value": "5-7"}]}
    lab = {"name": "lab", "tier": "real", "credit": "Lent by a lab."}
    return [
        *(
            e.model_copy(update={"samples": samples, "cost": cost}) if e.scores else e
            for e in field
        ),
        made_entry("twin-a", [90, 80], data=lab),
        made_entry("twin-b", [70, 60], "paper", data=lab),
        made_entry("third", [50, 40], data=lab),
        made_entry("rigged", [8, 8], "paper", card, {"name": "rig"}),
    ]


@pytest.fixture(scope="session")
def stress(field):
    errors = {"third": [[10, 20], [60, 80]], "guess": [[100, 100], [100, None]]}
    return Stress(
        dataset_version=1,
        profile="standard",
        seed=0,
        people=2,
        duration_s=20,
        axes=[Axis(name="loss", title="Lost packets, %", levels=(0, 5), labels=("0", "5"))],
        tasks=[field[0].task],
        methods=[entry.method for entry in field],
        curves=[Curve(task="beats", axis="loss", method=m, values=v) for m, v in errors.items()],
    )


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    sync_api.expect.set_options(timeout=PATIENCE_MS)
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        pytest.skip("needs chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """`written(files)` is a new folder that holds what `render` gave."""

    def write(files):
        folder = tmp_path_factory.mktemp("site")
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        return folder

    return write


@pytest.fixture
def visit(browser, folder):
    """Opens a page of the module's `folder`. A console error or an outside request is a fault."""
    faults, pages = [], []

    def open_page(name="tasks/beats.html", **options):
        pages.append(page := browser.new_page(offline=True, **options))
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith(folder.as_uri()) or faults.append(r.url))
        page.goto(f"{folder.as_uri()}/{name}")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []
