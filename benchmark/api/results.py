"""What `evaluate` returns."""

import io
import os
import warnings
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import pandas as pd

from benchmark.api import comparison
from benchmark.api.models import find_fit
from benchmark.api.notebook import boards_html
from benchmark.api.plots import Plots
from benchmark.api.predictions import Prediction, find_prediction
from benchmark.api.selection import Names, Selected, listed, select
from benchmark.api.shadowing import project_package
from benchmark.plugins.discovery import choose
from benchmark.publishing.run_folder import PAGE, RunFolder, published_like
from benchmark.runner.fitted.folds import LOSS_COLUMNS, loss_rows
from benchmark.runner.fitted.model import FittedModel
from benchmark.runner.planning.catalogue import Failure
from benchmark.runner.planning.plan import Plan
from benchmark.runner.run import Run
from leaderboard.entries.entry import Entry
from leaderboard.reports.export import scores_csv, standings_csv
from leaderboard.reports.latex import latex_table
from leaderboard.reports.terminal import board_table
from leaderboard.standings.boards import Board, boards, comparable

TEXT_COLUMNS = ("task", "dataset", "method", "subject", "metric", "kind", "against_control")
RANK_COLUMNS = ("rank", "rank_low", "rank_high")


class Results:
    """The scores of an evaluation. In a notebook it shows as one table a board."""

    def __init__(self, run: Run, plan: Plan, published: Sequence[Entry] = ()) -> None:
        self._run, self._plan, self._published = run, plan, list(published)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The table `scores.csv`, of `task`, `dataset`, `method`, `subject`, `metric` and `value`.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> means = result.scores.pivot_table("value", index="method", columns="metric")
        """
        return _frame(scores_csv(self._boards))

    @cached_property
    def standings(self) -> pd.DataFrame:
        """The table `standings.csv`, of means, intervals, ranks and tests against the control.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> sorted(result.standings["method"])
        ['metronome', 'phase-peaks']
        """
        return _frame(standings_csv(self._boards))

    @property
    def entries(self) -> list[Entry]:
        """One for each task, dataset and method, with its status, reports and cost.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> {entry.status for entry in result.entries}
        {'scored'}
        """
        return [entry for board in self._boards for entry in board.entries]

    @property
    def failures(self) -> list[Failure]:
        """Each method that failed anywhere, with its `method`, `reason` and `log`.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> result.failures
        []
        """
        return self._run.failures

    def compare(self, method: str, other: str, metric: Names = None) -> pd.DataFrame:
        """Test one method against another, paired by subject, on each board that has both.

        It is the sign-flip permutation test that gives the boards' verdicts. The p values are not
        corrected for the number of comparisons.

        Parameters
        ----------
        method, other : str
            Methods that were evaluated, or that are published on the same boards.
        metric : str or list of str, optional
            By default, the one that ranks each task.

        Returns
        -------
        pandas.DataFrame
            A row for each `task`, `dataset` and `metric`. `difference` is the mean of `method`
            minus `other`, and `low` to `high` is its 95 % confidence interval (NaN with fewer than
            five subjects). `p` is two-sided. `method` is better on `wins` of the `subjects`, and
            its `verdict` is `better`, `unclear` or `worse`.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> table = result.compare("phase-peaks", "metronome")
        >>> table[["task", "dataset", "metric", "subjects"]]
            task dataset             metric  subjects
        0  beats     sim  interval_error_ms        12
        """
        return comparison.compare(self._select([method, other], None, None, metric), method, other)

    @property
    def plot(self) -> Plots:
        """Figures for a paper: `bland_altman`, `errors`, `subjects` and `waveforms`.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> result.plot.subjects("beats").savefig("subjects.pdf")
        """
        return Plots(self._select)

    def to_latex(
        self, methods: Names = None, task: Names = None, dataset: Names = None, metric: Names = None
    ) -> str:
        r"""One LaTeX table of mean scores, with a row for each method and a column for each board.

        It needs the packages `booktabs` and `graphicx`. Up to three columns also show confidence
        intervals. A table that is too large for the page is scaled down.

        Parameters
        ----------
        methods : str or list of str, optional
            Evaluated or published methods. By default, all that are in these results.
        task, dataset : str or list of str, optional
            The boards to show. By default, all.
        metric : str or list of str, optional
            Each gets a column on each board that has it. By default, the one that ranks each task.

        Returns
        -------
        str
            A `table` environment, with a caption and the datasets' caveats.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> print(result.to_latex(metric=["interval_error_ms", "f1"]).splitlines()[0])
        % Needs \usepackage{booktabs,graphicx}
        """
        return latex_table(self._select(methods, task, dataset, metric))

    def with_published(self) -> "Results":
        """These results together with the published entries of the same boards.

        Returns
        -------
        Results

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats").with_published()
        >>> "precordia-net" in set(result.standings["method"])
        True
        """
        if not (published := self._comparable):
            cause = "no published entry has the same data, track, profile and seed"
            warnings.warn(f"{cause}; give `evaluate` the methods to compare with", stacklevel=2)
        return Results(self._run, self._plan, published)

    def prediction(
        self, method: str, task: str, recording: str | int = 0, dataset: str | None = None
    ) -> Prediction:
        """A method's output for one test recording.

        Parameters
        ----------
        method, task : str
            A method that was evaluated, and one of its tasks.
        recording : str or int
            The recording's name, or its place among the test recordings.
        dataset : str, optional
            Needed only if several were evaluated.

        Returns
        -------
        Prediction
            Its `value` and `reference`, which `plot` draws together.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> figure = result.prediction("phase-peaks", "beats").plot(start_s=5, duration_s=10)
        """
        results = self._run.results
        for what, name in (("method", method), ("task", task), ("dataset", dataset)):
            if name is not None:
                choose(what, name, {getattr(r.entry, what).name: r for r in results})
                results = [r for r in results if getattr(r.entry, what).name == name]
        return find_prediction(
            results[0], self._run.catalogue.methods[method], self._plan, recording
        )

    def model(
        self, method: str, fold: int = 1, dataset: str | None = None, seed: int | None = None
    ) -> FittedModel:
        """A method as one fold fitted it, to call or to `save`.

        Parameters
        ----------
        method : str
            A method that was evaluated and has `fit`.
        fold : int
            Folds count from 1.
        dataset : str, optional
            Needed only if several were evaluated.
        seed : int, optional
            The training seed. Needed only if there were several repeats.

        Returns
        -------
        FittedModel

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> path = result.model("metronome").save("metronome.npz")
        """
        with project_package("methods"):
            return find_fit(self._run.fits, method, fold, dataset, seed).model()

    @cached_property
    def losses(self) -> pd.DataFrame:
        """The table `losses.csv`, of each fit's `training` and `validation` loss by `step`.

        A fit is named by `method`, `dataset`, `seed` and `fold`. `curve` numbers its trainings.

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> result.losses.empty  # Neither method trains a network.
        True
        """
        return pd.DataFrame(loss_rows(self._run.fits), columns=list(LOSS_COLUMNS))

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write what `run --out` writes, ready for `submit`.

        Parameters
        ----------
        folder : str or path
            Where to write.

        Returns
        -------
        pathlib.Path
            The page that shows the results.

        Examples
        --------
        >>> precordia.evaluate("phase-peaks", tasks="beats").save("my-run").name
        'index.html'
        """
        out = Path(folder).expanduser()
        RunFolder(out).write(self._run, published_like(self._run.entries))
        return out / PAGE

    @cached_property
    def _boards(self) -> list[Board]:
        return boards([*self._published, *self._run.entries])

    @cached_property
    def _comparable(self) -> list[Entry]:
        return comparable(published_like(self._run.entries), self._run.entries)

    def _select(self, methods: Names, task: Names, dataset: Names, metric: Names) -> list[Selected]:
        """A method that is asked for by name may be a published one."""
        names = listed(methods)
        pool = boards([*self._comparable, *self._run.entries]) if names else self._boards
        return select(pool, names, task, dataset, metric)

    def __repr__(self) -> str:
        failures = [f"failed: {failure}" for failure in self.failures]
        return "\n\n".join([*map(board_table, self._boards), *failures])

    def _repr_html_(self) -> str:
        notes = [f"Failed: {failure}" for failure in self.failures]
        if self._plan.profile == "quick":
            notes.append("Scores at the quick profile are a smoke test; standard is for citing.")
        return boards_html(self._boards, notes)


def _frame(text: str) -> pd.DataFrame:
    """A subject called 007 or NA stays text, and each value keeps its last digit."""
    table = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False, na_values=[""])
    numbers = table.astype({name: float for name in table if name not in TEXT_COLUMNS})
    return numbers.astype({name: "Int64" for name in table if name in RANK_COLUMNS})
