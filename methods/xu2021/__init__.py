"""CardiacWave (Xu et al. 2021)."""

from methods.xu2021.cardiacwave import CardiacWave, WithMse, WithoutCfar

__all__ = ["CardiacWave", "WithMse", "WithoutCfar"]
