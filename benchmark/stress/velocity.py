"""Grisot 2023's own experiment: what lost packets do to a method's chest velocity.

A method takes part if it has a function `velocity(radar) -> Waveform`.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.profiles import Profile
from benchmark.runner.planning.catalogue import Failure
from benchmark.runner.planning.spec import MethodSpec
from benchmark.runner.processes.child import Send
from benchmark.runner.processes.supervisor import Supervisor
from benchmark.simulation import NORMAL, Conditions, simulate
from benchmark.simulation.sensor.rigs import GRISOT2023
from benchmark.stress.dataset import FIRST_TEST_SEED, SIZES
from leaderboard.entries.stress import VELOCITY_SNR, VelocitySnr

LOST_PCT = 1.0
DURATION_S = 30.0
LIMIT_DB = 100.0
"""Reported for a velocity that the losses do not change at all."""


def snr_db(clean: FloatArray, damaged: FloatArray) -> float:
    """Power of the velocity without losses over that of the change that they make.

    The paper gives no formula, but this is the pair that its fig. 15 compares.
    """
    signal, noise = float(np.mean(clean**2)), float(np.mean((damaged - clean) ** 2))
    if not (np.isfinite(noise) and signal > 0):
        raise ValueError("the velocity is zero throughout, or not finite")
    return float(-10 * np.log10(max(noise / signal, 10 ** (-LIMIT_DB / 10))))


def velocity_snrs(
    methods: Iterable[MethodSpec], profile: Profile, seed: int, timeout_s: float | None
) -> tuple[list[VelocitySnr], list[Failure]]:
    """The result of each method that takes part, and the failures. Each runs supervised."""
    pending, results, failures = list(methods), [], []

    def receive(topic: str, snrs_db: Any) -> None:
        if topic == "measured":
            spec = pending.pop(0)
            results.extend([_result(spec, snrs_db)] if snrs_db else [])

    while pending:
        request = (list(pending), profile, seed, SIZES[profile].velocity_people)
        ending = Supervisor(timeout_s).run(measure, request, receive)
        if ending.fault and pending:
            failures.append(Failure(pending.pop(0).name, f"velocity: {ending.fault}", ending.log))
    return results, failures


def measure(request: tuple[list[MethodSpec], Profile, int, int], send: Send) -> None:
    """Runs in a supervised process. The method is not fitted."""
    specs, profile, seed, people = request
    both = (NORMAL, Conditions(lost_share=LOST_PCT / 100))
    for spec in specs:
        send("step", spec.name)
        snrs_db = []
        if velocity := getattr(spec.load().create(profile, seed), "velocity", None):
            for person in range(FIRST_TEST_SEED, FIRST_TEST_SEED + people):
                send("step", spec.name)
                radars = (simulate(person, DURATION_S, GRISOT2023, each).radar for each in both)
                snrs_db.append(snr_db(*(velocity(radar).values for radar in radars)))
        send("measured", snrs_db)


def _result(spec: MethodSpec, snrs_db: list[float]) -> VelocitySnr:
    claimed = [claim.value for claim in spec.card.claims if claim.metric == VELOCITY_SNR.name]
    return VelocitySnr(
        method=spec.name, lost_pct=LOST_PCT, snr_db=tuple(snrs_db), paper_db="; ".join(claimed)
    )
