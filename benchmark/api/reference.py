"""A released name. Sphinx now builds the API reference as part of the manual, from docs/api/.

`python -m benchmark.api.reference` therefore builds the site with its manual, as `make page` does.
"""

from pathlib import Path

from benchmark.api.data import PlottableRadar, PlottableRecording, Recordings
from benchmark.api.plots import Plots
from benchmark.api.predictions import Prediction
from benchmark.api.results import Results
from benchmark.publishing.manual import SOURCES
from benchmark.publishing.page import write_page

PAGE = SOURCES / "python.md"
MARK = "<!-- The rest is generated from the docstrings by `make docs`. -->\n"
FUNCTIONS = ("load_dataset", "read_radar", "evaluate")
RETURNED = (Recordings, PlottableRecording, PlottableRadar, Results, Plots, Prediction)


def generated_page() -> str:
    """What `PAGE` should hold. No part of it is generated any more, so it is never stale."""
    return PAGE.read_text(encoding="utf-8")


if __name__ == "__main__":
    write_page(None, Path("site"), manual=True)
    print("API reference: site/manual/api/index.html")
