"""Does a method work on a monitor?"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from benchmark.runner.planning.track import Feed, Track
from benchmark.streaming.timing import check_latency

if TYPE_CHECKING:
    from benchmark.method import Method, Needs
    from benchmark.radar import Radar
    from benchmark.runner.planning.spec import MethodSpec
    from benchmark.task import Task


class Live(Track):
    """As the unseen track, but the radar arrives in chunks and each beat must be given in time.

    The fitted methods and their delays are those of the unseen track.
    """

    name = "live"
    order = 15
    meaning = "given the radar in chunks of 0.25 s, and scored on the beats that they give in time"
    latency_s: float = 2.0
    option_help = {"latency_s": "Seconds within which a beat must be given."}
    fed_output = "beats"
    longest_delay_s = 0.5
    """The latency counts from a method's own mark, so marks that trail the beat would gain time."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        check_latency(self.latency_s)

    def has_task(self, task: Task[Any]) -> bool:
        return self.fed_output in (task.output, task.fallback_output)

    def unmet_need(self, method: MethodSpec, needs: Needs) -> str:
        if method.kind == "oracle" or needs.on_chip_rate:
            return "must be given more than the radar, which is all that arrives live"
        return ""

    def feed(self, radar: Radar) -> Feed:
        from benchmark.runner.chunks import ChunkFeed

        return ChunkFeed(radar, self.latency_s)

    def follow(self, method: Method, ask: Callable[[bytes], bytes]) -> None:
        from benchmark.runner.chunks import follow_chunks

        follow_chunks(method, self.latency_s, ask)
