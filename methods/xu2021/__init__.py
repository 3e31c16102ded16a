"""CardiacWave (Xu et al. 2021)."""

from methods.xu2021.cardiacwave import CardiacWave, CardiacWaveDecoded, WithMse, WithoutCfar

__all__ = ["CardiacWave", "CardiacWaveDecoded", "WithMse", "WithoutCfar"]
