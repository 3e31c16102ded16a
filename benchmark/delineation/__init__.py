"""The beats and waves of one ECG lead. docs/references.md has their accuracy on public marks.

1. Beats are bursts of 8-25 Hz energy above a threshold between the usual QRS and the nearby noise.
   The rhythm removes spikes and recovers faint beats. A burst within 0.42 s of a beat is its T wave
   if it has under half the energy at 16-35 Hz and follows most nearby beats at the same delay.
2. The QRS ends where its slope falls to 5 % of the steepest, or to the noise, for 20 ms.
3. With the complexes and the baseline removed, the T and then the P wave is the most prominent bump
   of either sign in a window that the heart rate sets. It ends where its flank levels off.
4. A wave must reach 0.8 % of the QRS. Below 12 % (P) or 4 % (T), it must also recur in the nine
   nearest beats. Otherwise its marks are NaN, as are marks in a gap of over 10 ms.

Silence, white noise, a signal under 0.5 s, and one too blurred to have a QRS give no beats.
"""

from benchmark.delineation.detection import r_peaks
from benchmark.delineation.marks import MARKS, delineate

__all__ = ["MARKS", "delineate", "r_peaks"]
