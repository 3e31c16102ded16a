"""RF-SCG in its own rig: the beam search beside the direct formula, memory, and real time."""

import pytest

from benchmark.simulation import simulate
from benchmark.simulation.sensor import rigs
from methods.ha2020 import RfScg
from methods.ha2020.beamformer import cardiac_beam
from methods.ha2020.front_end import cardiac_reflection, heart_rate_bpm, prepared
from methods.ha2020.settings import SIZES
from tests.methods.ha2020.scenes import briefly_trained, direct_ratio, direct_search

PAPER = SIZES["paper"].matching


@pytest.fixture(scope="module")
def three_minutes():
    return simulate(20_000, 180, rigs.HA2020).radar


@pytest.mark.parametrize("seed", [20_001, 20_002])
def test_beam_search(side_by_side, record, seed):
    radar = prepared(simulate(seed, 24, rigs.HA2020).radar, PAPER)
    bpm = heart_rate_bpm(radar, SIZES["standard"].matching)
    beam, best = side_by_side(
        f"RF-SCG beam search, seed {seed}",
        "every beam in turn, in numpy",
        lambda: cardiac_beam(radar, bpm),
        lambda: direct_search(radar, range(4), bpm),
        target="10 or more",
        peer_rounds=1,
    )
    share = direct_ratio(beam.echo(radar), radar.rate_hz, bpm) / best
    record(f"RF-SCG beam's power ratio, seed {seed}", "the grid's best", share, "0.99 or more")
    assert share >= 0.99


def test_memory_of_the_front_end_at_the_papers_rate(timed, record, peak_mb, three_minutes):
    used_mb, _ = timed(lambda: peak_mb(lambda: cardiac_reflection(three_minutes, PAPER)), rounds=1)
    record("RF-SCG front end's memory, 3 min at 500 Hz", "1 GB", used_mb / 1000, "under 1")
    assert used_mb < 1000


def test_whole_method(timed, record, three_minutes):
    method = briefly_trained(RfScg, [simulate(20_000, 30, rigs.HA2020)], 100, "standard")
    found, seconds = timed(lambda: method.fiducials(three_minutes))
    record("RF-SCG, radar to five points", "real time", 180 / seconds, "10 or more")
    assert len(found["AO"]) > 60
