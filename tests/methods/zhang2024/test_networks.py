from dataclasses import replace

import numpy as np
import pytest
import torch

from benchmark.training import train, weights_of
from methods.zhang2024.learning import rmse
from methods.zhang2024.long_term import LongTermNetwork
from methods.zhang2024.sceg import SingleCycleGenerator
from methods.zhang2024.sizes import SIZES

PAPER = SIZES["paper"]


def test_the_paper_profile_has_as_many_parameters_as_the_authors_layers():
    generator = SingleCycleGenerator(PAPER, 1, "both")
    published = {
        "backbone": 16_959_028,
        "squeeze": 6_292_480,
        "encoder": 3_443_328,
        "initial_decoder": 76_264,
        "decoder.temporal": 275,
        "decoder.fusion": 28_064 + 65_627 + 281,
    }
    for part, count in published.items():
        assert sum(p.numel() for p in generator.get_submodule(part).parameters()) == count


@pytest.mark.parametrize(
    ("build", "inputs", "outputs"),
    [
        (lambda: SingleCycleGenerator(PAPER, 1, "both"), (2, 50, 71, 120), (2, 1, 200)),
        (lambda: LongTermNetwork(PAPER, 1), (2, 51, 800), (2, 1, 800)),
    ],
    ids=["generator", "long-term"],
)
def test_a_full_size_network_has_the_papers_shapes_and_takes_a_step(build, inputs, outputs):
    torch.manual_seed(0)
    network = build()
    before = weights_of(network)

    def loss(network, signals, ecg):
        network.register_forward_hook(lambda _, __, output: shapes.append(output.shape))
        return rmse(network, signals, ecg)

    shapes, budget = [], replace(PAPER.cycle_budget, steps=1)
    after = train(
        lambda: network, loss, lambda rng: (rng.random(inputs), rng.random(outputs)), [], budget, 0
    )
    last_kernel = [name for name, value in before.items() if value.ndim > 2][-1]
    assert shapes == [outputs]
    assert not np.array_equal(before[last_kernel], after[last_kernel])


@pytest.mark.parametrize("decoders", ["temporal", "ode"])
def test_an_ablation_has_only_its_own_decoder_and_still_gives_every_lead(decoders):
    sizes = SIZES["standard"]
    generator = SingleCycleGenerator(sizes, 3, decoders)
    layers = {type(layer).__name__ for layer in generator.modules()}
    assert layers & {"OdeSolver", "Fusion"} == ({"OdeSolver"} if decoders == "ode" else set())
    assert generator(torch.rand(2, sizes.inputs.planes, sizes.inputs.rows, 120)).shape == (
        2,
        3,
        200,
    )


def test_the_loss_leaves_out_samples_that_were_not_measured():
    ecg = torch.tensor([3.0, float("nan"), -4.0])
    assert rmse(torch.nn.Identity(), torch.zeros(3), ecg).item() == pytest.approx(12.5**0.5)
