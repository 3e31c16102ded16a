import numpy as np

from benchmark.radar import Radar
from benchmark.simulation.sensor.phase_log import logged_echo


def test_it_follows_the_strongest_bin_from_each_choice_on_with_no_step_between_bins():
    frames = np.arange(400)
    first = np.where(frames < 100, 2, 0.5) * np.exp(0.01j * frames)
    second = np.exp(2j + 0.03j * frames)
    profiles = np.stack([first, second], axis=1)[:, None].astype(np.complex64)
    steps = np.diff(np.unwrap(np.angle(logged_echo(Radar(profiles, 50, 79e9, np.zeros(2))))))
    np.testing.assert_allclose(steps[:127], 0.01, atol=1e-5)
    np.testing.assert_allclose(steps[127], 0.02, atol=1e-5)
    np.testing.assert_allclose(steps[128:], 0.03, atol=1e-5)
