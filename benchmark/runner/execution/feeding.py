"""Serves the calls whose radar is fed to the method's process, and is never handed over whole."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from benchmark.runner.caching.cache import Cache, Miss
from benchmark.runner.planning.job import Call, Job, Outcome
from benchmark.runner.planning.track import Feed, fed_output_of, open_track


class Feeding:
    """The harness's side of a job's fed calls.

    The method's process gets one stand-in for all the calls on a radar, which does not name that
    radar. Each radar is fed once, and it is the feed, not that process, that keeps the outputs.
    """

    def __init__(self, job: Job, cache: Cache) -> None:
        self._fit, self._cache = job.fit, cache
        passes = {
            call: replace(call, output=output)
            for call in job.calls
            if (output := fed_output_of(call.track))
        }
        stand_ins = {
            call: replace(call, radar=f"fed {index}")
            for index, call in enumerate(dict.fromkeys(passes.values()))
        }
        self._sent = {
            call: stand_ins[passes[call]] if call in passes else call for call in job.calls
        }
        self._unstarted = {stand_in: call for call, stand_in in stand_ins.items()}
        self._radars = {call.radar for call in passes}
        self._current: tuple[Call, Feed] | None = None

    @property
    def calls(self) -> list[Call]:
        """What the method's processes are to be sent in place of the job's calls."""
        return list(dict.fromkeys(self._sent.values()))

    def for_one_process(self, calls: list[Call]) -> list[Call]:
        """Those that may share a process. One that is fed a radar must not also get it whole."""
        return [call for call in calls if call.radar not in self._radars] or calls

    def failures(self, of_sent: dict[Call, str]) -> dict[Call, str]:
        """The failures of the job's own calls, from those of the calls that were sent."""
        return {call: of_sent[sent] for call, sent in self._sent.items() if sent in of_sent}

    def receive(self, topic: str, content: Any) -> bytes | None:
        if topic == "step" and (call := self._unstarted.pop(content, None)):
            self._current = None
            # If the cache was cleared meanwhile, the method gets no reply and this call fails.
            with suppress(Miss):
                radar = self._cache.get("signals", call.radar)
                self._current = call, open_track(call.track).feed(radar)
        elif topic == "question" and self._current:
            return self._current[1].reply(content)
        elif topic == "followed" and self._current:
            self._keep(*self._current, content)
            self._current = None
        return None

    def _keep(self, call: Call, feed: Feed, outcome: Outcome) -> None:
        """Keep every output of the pass, so that no task has to repeat it."""
        reports = (*outcome.effort.reports, *feed.reports().items())
        outcome = replace(outcome, effort=replace(outcome.effort, reports=reports))
        for name, output in feed.outputs().items():
            key = self._fit.prediction_key(replace(call, output=name))
            self._cache.put("predictions", key, replace(outcome, output=output))
