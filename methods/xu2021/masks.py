"""Mask-based feature extraction (section 5.4)."""

from torch import Tensor, nn
from torch.nn import functional

from methods.xu2021.response import PLANES
from methods.xu2021.settings import Settings


class Masks(nn.Module):
    """Learned masks over range and time, with the unmask operators that train them."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        count, size = settings.masks, settings.mask_size
        self.mask = nn.Conv2d(PLANES, count, size, padding=size // 2)
        self.unmask = nn.ConvTranspose2d(count, PLANES, size, padding=size // 2)

    def forward(self, planes: Tensor) -> Tensor:
        """From (segment, plane, bin, time) to features (segment, mask, bin, time)."""
        return self.mask(planes).relu()


def recovery_error(masks: Masks, planes: Tensor) -> Tensor:
    """Eq. 6. No ECG takes part."""
    return functional.mse_loss(masks.unmask(masks(planes)), planes)
