"""Everything about a recording that is neither the radar nor the person."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Conditions:
    """Everything about a simulated recording that is neither the radar nor the person.

    The defaults are a person at rest in a furnished room. None leaves a value to the seed. One seed
    is the same person in the same room under any conditions.

    Parameters
    ----------
    individuality : float
        How much people's ECG, SCG and build differ: 1 as real people do, 0 not at all.
    variability : float
        How much one person's beats differ, tremor and sensor noise included; 1 is real.
    chest_model : {"valves", "two-vibration"}
        `two-vibration` is radarODE's: one burst at AO, one at AC, and nothing else.
    heart_rate_bpm : float, optional
        The mean heart rate, from 25 to 200.
    premature_share : float
        Share of beats that come early, from the atria or the ventricles.
    atrial_fibrillation : bool
        Whether the rhythm is atrial fibrillation.
    breaths_per_min : float, optional
        The breathing rate. 0 is a breath held throughout.
    breathing_irregularity : float
        Scales how much the rate and depth of breathing wander.
    apneas_per_min : float
        How often breathing stops for a while.
    distance_m : float, optional
        In place of the rig's own distance. The echo's power falls with its fourth power.
    orientation_deg : float
        How far round to the person's left the radar stands.
    sway_m : float
        RMS of the slow drift of the trunk.
    movements_per_min : float
        Shifts of the trunk by about a centimetre, each lasting 1.5 to 3 s.
    passers_per_min : float
        How often somebody walks past.
    other_echoes : float
        Scales the echoes of the rest of the trunk against the sternum's.
    clutter : float
        Median amplitude of the static reflectors; a typical chest's brightest point has 1.
    multipath : float
        Amplitude of a chest echo that returns by way of a nearby surface, against the direct one.
    extra_noise_db : float
        Receiver noise, relative to the rig's own.
    antenna_error : float
        Standard deviation of each antenna's log gain, and of its phase in radians.
    iq_imbalance : float
        The same for Q against I. CW only: an FMCW radar's image falls in other range bins.
    lost_share : float
        Share of frames lost on the way to the computer, and filled with zeros.
    clock_drift_ppm : float
        How much faster the radar's clock runs than the references'. They agree at time 0.
    sensor_mismatch : float
        How much the accelerometer's reading differs from the skin's outward acceleration.
    sinus_arrhythmia : float
        Scales heart rate variability in sinus rhythm: 1 gives an RMSSD near 22 ms.
    breathing_depth : float
        Scales how far a breath moves the trunk, which is typically 4 mm.
    systolic_thrust : float
        An outward push of the chest before it sinks, against the depth to which it sinks.
    restlessness_m : float
        Usual RMS at 0.7-2 Hz of a seated trunk's small corrections, which reach up to 20 Hz.
    respiratory_arrhythmia : float
        Scales the part of the heart rate variability that follows the breath.
    vibration_size : float
        Scales the bursts of a heartbeat, and not its heave; 1 is that of patients lying down.
    healthy_valves : bool
        Whether R to AO varies between people as in healthy adults, and not as in valve patients.
    pause_s : float
        The length of one interval without a beat, in the middle of the recording. 0 adds none.

    Examples
    --------
    >>> import precordia
    >>> fast = precordia.simulation.Conditions(heart_rate_bpm=120, sinus_arrhythmia=0)
    >>> heart = precordia.simulation.simulate_heart(seed=1, duration_s=10, conditions=fast)
    >>> round(precordia.dsp.mean_rate_bpm(heart.beats))
    120
    """

    individuality: float = 1.0
    variability: float = 1.0
    chest_model: Literal["valves", "two-vibration"] = "valves"

    heart_rate_bpm: float | None = None
    premature_share: float = 0.0
    atrial_fibrillation: bool = False

    breaths_per_min: float | None = None
    breathing_irregularity: float = 1.0
    apneas_per_min: float = 0.0

    distance_m: float | None = None
    orientation_deg: float = 0.0
    sway_m: float = 0.0004
    movements_per_min: float = 0.0
    passers_per_min: float = 0.0

    other_echoes: float = 1.0
    clutter: float = 0.25
    multipath: float = 0.12

    extra_noise_db: float = 0.0
    antenna_error: float = 0.1
    iq_imbalance: float = 0.05
    lost_share: float = 0.0
    clock_drift_ppm: float = 0.0

    sensor_mismatch: float = 1.0
    sinus_arrhythmia: float = 1.0
    breathing_depth: float = 1.0
    systolic_thrust: float = 0.0
    restlessness_m: float = 0.0
    respiratory_arrhythmia: float = 1.0
    vibration_size: float = 1.0
    healthy_valves: bool = False
    pause_s: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            signed = name in ("orientation_deg", "extra_noise_db")
            if isinstance(value, int | float) and not signed and not value >= 0:
                raise ValueError(f"{name} is {value}, but it must be 0 or more")
        if self.chest_model not in ("valves", "two-vibration"):
            raise ValueError("chest_model must be 'valves' or 'two-vibration'")
        if self.heart_rate_bpm is not None and not 25 <= self.heart_rate_bpm <= 200:
            raise ValueError("heart_rate_bpm must be between 25 and 200")
        if self.distance_m is not None and self.distance_m < 0.2:
            raise ValueError("distance_m must be 0.2 or more")
        if max(self.premature_share, self.lost_share) > 1:
            raise ValueError("premature_share and lost_share are shares: 1 % is 0.01")


NORMAL = Conditions()

EASY = Conditions(
    individuality=0.0,
    variability=0.1,
    breathing_irregularity=0.0,
    sway_m=0.0,
    other_echoes=0.03,
    clutter=0.0,
    multipath=0.0,
    extra_noise_db=-20.0,
    antenna_error=0.0,
    iq_imbalance=0.0,
    sensor_mismatch=0.0,
)
"""People who differ only in heart and breathing rate, seen clearly. Any method should work."""
