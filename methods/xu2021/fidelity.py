"""The fidelity function (section 6.3), and the plain error that the paper compares it with."""

from functools import cache

import numpy as np
import pywt
import torch
from torch import Tensor

from benchmark.arrays import FloatArray
from methods.xu2021.settings import Settings


def fidelity_loss(ecg: Tensor, truth: Tensor, settings: Settings) -> Tensor:
    """Eq. 11 for ECGs of shape (segment, lead, time). NaN in `truth` costs nothing."""
    error = torch.where(truth.isnan(), 0, ecg - truth)
    if settings.fidelity == "mse":
        return error.square().mean()
    transform = torch.from_numpy(dwt_matrix(error.shape[-1], settings.wavelet)).to(error)
    return (error @ transform).abs().mean()


@cache
def dwt_matrix(length: int, wavelet: str) -> FloatArray:
    """The DWT is linear, so on short segments it is one product: (time, coefficient)."""
    return np.concatenate(pywt.wavedec(np.eye(length), wavelet, mode="zero"), axis=1)
