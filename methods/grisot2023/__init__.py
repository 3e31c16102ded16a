"""Grisot et al. 2023: the chest's velocity from an FMCW radar, synchronised with an ECG."""

from methods.grisot2023.method import Grisot2023Argmax, Grisot2023Impulse, Grisot2023Phase

__all__ = ["Grisot2023Argmax", "Grisot2023Impulse", "Grisot2023Phase"]
