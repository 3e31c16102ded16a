"""What the paper claims, and where this implementation differs from it."""

from benchmark.learning import calibration, pretrained
from benchmark.method import Claim
from benchmark.recording import POINTS

DEPARTURES = (
    "Phase is 4π·distance/wavelength. The paper's equation omits the return path.",
    "Static clutter is removed from each beam by a circle fit, in the ablations too. With "
    "clutter, breathing produces false power at the heart rate.",
    "Template matching uses the 16 strongest pairs of antenna and range bucket, low-passed at 20 "
    "Hz and normalised in amplitude. The interval histogram's background is subtracted before the "
    "comb filter. Without these steps, noise decided the heart rate in a third of simulated "
    "recordings.",
    "The paper does not define the heartbeat's power. Here it is the power of the heart rate's "
    "first eight harmonics, averaged over Hann frames of 12 s. The fundamental alone is very weak "
    "in an acceleration, and often picks a beam that holds only breathing.",
    "Among the beams whose heartbeat power ratio is within 30 % of the highest, the one that "
    "repeats best from beat to beat is chosen. The ratio ignores valve vibrations, so it could "
    "choose a beam that lacks them.",
    "Beams whose I/Q samples form a clear ring are preferred, which the paper checks by eye. "
    "Otherwise a breathing reflector at the same range can be mistaken for the heart.",
    "The four range buckets are placed where the echo moves most, and not at 30 cm, because the "
    "distance differs between datasets. The paper does not give the extent of the beam grid. Here "
    "it is ±45°, searched from coarse to fine for speed.",
    "The beam search uses a fixed differentiator, so that it needs no training. The learned one "
    "is a second difference followed by five symmetric taps, which keeps breathing out.",
    "With no labeller, or below 50 frames/s, the beats come from template matching. The template "
    "has no fixed origin, so its matches are moved to the strongest valve vibration and matched "
    "again.",
    "Beats in a window that is rejected as an outlier count as missed. The paper removes such "
    "windows from the reference too.",
    "The band-pass is a zero-phase Butterworth filter instead of an FIR filter, so that it suits "
    "any frame rate. The training SCG is high-passed at 4 Hz to remove gravity and the tilt "
    "caused by breathing.",
    "Each recording is normalised in amplitude, because chests differ. The output SCG is scaled "
    "back by the training subjects' median gain.",
    "Augmented frames are drawn at random instead of stored, to save memory. The paper does not "
    "give the noise levels, channel counts, U-Net kernels or training steps, so we chose them.",
    "The paper gives no loss or training input for the labeller. Here it reads the translator's "
    "output and learns Gaussian marks by weighted cross-entropy, for the points that a dataset "
    "labels. Its training frames get noise and up to 15 % of time stretch. It reports each point "
    "at most once in 0.6 heart periods.",
    "To run on a CPU, `standard` and `quick` search beams at 250 Hz and work at 125 Hz "
    "afterwards. Durations are kept, so kernels have 25 taps instead of 101, and frames 128 "
    "samples instead of 512. They also use fewer channels, smaller batches and fewer steps. "
    "Learning rates are 0.003 to 0.01 instead of 0.00001, and 0.25 instead of 0.001 in template "
    "matching. The `paper` profile uses the paper's values.",
    pretrained.DEPARTURE,
    calibration.DEPARTURE,
)

_DATA = (
    "The paper trained on about eight hours of real radar from 20 healthy young adults, and did "
    "not score the windows that it rejected as outliers."
)
_MEDIANS_PCT = {"MC": "0.26", "IM": "0.52", "AO": "0.52", "AC": "1.55", "MO": "1.29"}

CLAIMS = (
    Claim(
        "scg",
        "correlation",
        "above 0.72 in its worst subject",
        f"Our score is the mean over subjects, so a higher score does not meet this claim. {_DATA}",
    ),
    *(
        Claim(
            "fiducials",
            f"{point.lower()}_median_pct",
            value,
            "The paper gives the median of all beats, and we give the mean of the subjects' "
            f"medians. {_DATA}",
        )
        for point, value in _MEDIANS_PCT.items()
    ),
    *(
        Claim("fiducials", f"{point.lower()}_precision", "about 0.9", f"From Fig. 12. {_DATA}")
        for point in POINTS
    ),
)


def median_claims(value: str, caveat: str) -> tuple[Claim, ...]:
    """A range of median errors that the paper gives for all five points together."""
    caveat = f"The range over all five points. {caveat}"
    return tuple(Claim("fiducials", f"{p.lower()}_median_pct", value, caveat) for p in POINTS)


_ABLATION = (
    "The paper measured one subject. Our median counts only events found within 150 ms. We "
    "retrain the labeller for each ablation, and the paper does not say whether it did."
)
NO_BEAMFORMER_CLAIMS = median_claims("15-27", _ABLATION)
NO_TRANSLATOR_CLAIMS = median_claims(
    "up to 32", f"{_ABLATION} The paper's version lacks the cardiac beamformer as well."
)
TEMPLATE_CLAIMS = median_claims(
    "3.1-4.6",
    "The paper's introduction says that this baseline was given the true segmentation, and its "
    "results section that it was given RF-SCG's.",
)
