"""`Results.plot`. It loads matplotlib only when a figure is drawn."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from benchmark.api.selection import Names, Selected, only

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Plots:
    """The figures of one board, from the same numbers as the page's.

    A method may be one that was evaluated, or one that is published on the same board.
    """

    def __init__(self, select: Callable[[Names, Names, Names, Names], list[Selected]]) -> None:
        self._select = select

    def bland_altman(
        self, method: str, task: str, dataset: str | None = None, ax: "Axes | None" = None
    ) -> "Figure":
        """A method's errors against the measured value, with the limits of agreement.

        The lines are computed from all matched intervals or rates, pooled over subjects. The dots
        are an evenly spaced sample of them.

        Parameters
        ----------
        method : str
            The method's name.
        task : str
            `"beats"` for intervals, or `"rate"` for heart rates.
        dataset : str, optional
            Needed only if several were evaluated.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> figure = result.plot.bland_altman("phase-peaks", "beats")
        >>> figure.savefig("agreement.pdf")
        """
        from benchmark.api import score_figures

        board, ranking = only(self._select(method, task, dataset, None))
        return score_figures.bland_altman(board, ranking.rows[0], ax)

    def errors(
        self, task: str, methods: Names = None, dataset: str | None = None, ax: "Axes | None" = None
    ) -> "Figure":
        """The cumulative distribution of each method's errors, pooled over subjects.

        Parameters
        ----------
        task : str
            The task's name.
        methods : str or list of str, optional
            By default, all that are in these results.
        dataset : str, optional
            Needed only if several were evaluated.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> result.plot.errors("beats").axes[0].get_xlabel()
        'error of an interval, ms'
        """
        from benchmark.api import score_figures

        board, ranking = only(self._select(methods, task, dataset, None))
        return score_figures.errors(board, ranking.rows, ax)

    def subjects(
        self,
        task: str,
        methods: Names = None,
        dataset: str | None = None,
        metric: str | None = None,
        ax: "Axes | None" = None,
    ) -> "Figure":
        """Each subject's score as a dot, and each method's mean with its 95 % confidence interval.

        Parameters
        ----------
        task : str
            The task's name.
        methods : str or list of str, optional
            By default, all that are in these results.
        dataset : str, optional
            Needed only if several were evaluated.
        metric : str, optional
            By default, the one that ranks the task.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> result.plot.subjects("beats", metric="f1").axes[0].get_xlabel()
        'F1 (higher is better)'
        """
        from benchmark.api import score_figures

        return score_figures.subjects(*only(self._select(methods, task, dataset, metric)), ax)

    def waveforms(self, method: str, task: str, dataset: str | None = None) -> "Figure":
        """A method's output over the reference, for its median and its worst subject.

        For `beats` it shows the matched, missed and invented beats, and adds an irregular rhythm
        and a pause if the data has them. `Results.prediction` can plot any other stretch.

        Parameters
        ----------
        method : str
            The method's name.
        task : str
            The task's name, such as `"ecg"`, `"scg"` or `"beats"`.
        dataset : str, optional
            Needed only if several were evaluated.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> result = precordia.evaluate("phase-peaks", tasks="beats")
        >>> figure = result.plot.waveforms("phase-peaks", "beats")
        >>> [axis.get_title().split(",")[0] for axis in figure.axes[:2]]
        ['Median subject', 'Worst subject']
        """
        from benchmark.api import score_figures

        board, ranking = only(self._select(method, task, dataset, None))
        return score_figures.waveforms(board, ranking.rows[0])
