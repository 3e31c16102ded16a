"""Xia et al. 2020: aortic opening and closure from a CW radar, without an ECG."""

from methods.xia2020.method import Xia2020EcgGated, Xia2020Rae, Xia2020Rdh

__all__ = ["Xia2020EcgGated", "Xia2020Rae", "Xia2020Rdh"]
