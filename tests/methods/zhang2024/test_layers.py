import torch
from torch.nn.functional import conv2d, pad

from methods.zhang2024.layers import DeformableConv2d

IMAGE = torch.randn(2, 3, 5, 8, generator=torch.Generator().manual_seed(0))


def test_at_zero_offset_it_is_a_plain_convolution():
    layer = DeformableConv2d(3)
    assert torch.allclose(layer(IMAGE), conv2d(IMAGE, layer.plain.weight, padding=1), atol=1e-5)


def test_an_offset_of_half_a_column_reads_between_two_columns():
    layer = DeformableConv2d(3)
    layer.offsets.bias.data[9:] = 0.5
    padded = pad(IMAGE, (1, 2, 1, 1))
    between = (padded[..., :-1] + padded[..., 1:]) / 2
    assert torch.allclose(layer(IMAGE), conv2d(between, layer.plain.weight), atol=1e-5)


def test_the_offsets_are_learned():
    layer = DeformableConv2d(3)
    layer(IMAGE).square().sum().backward()
    assert layer.offsets.bias.grad.count_nonzero() == 18
