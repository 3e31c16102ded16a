"""Does a method work on a stranger?"""

from benchmark.runner.planning.track import Track


class Unseen(Track):
    """Cross-validation by subject, which is what `Track` does by default."""

    name = "unseen"
    order = 0
    meaning = "tested on people whom they have never seen"
