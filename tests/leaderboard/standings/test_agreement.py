from pytest import approx

from leaderboard.standings.agreement import agreements
from leaderboard.standings.boards import boards


def tier_of(made_entry, name, tier, errors):
    data = {"name": name, "tier": tier}
    return [made_entry(f"m{index}", [error], data=data) for index, error in enumerate(errors)]


def test_rho_is_over_the_methods_that_both_tiers_rank(made_entry):
    entries = tier_of(made_entry, "a", "sim", [1, 2, 3, 4, 5])
    entries += tier_of(made_entry, "b", "real", [10, 30, 20, 90])
    (found,) = agreements(boards(entries))
    assert (found.methods, found.rho) == (4, approx(1 - 6 * 2 / (4 * 15)))


def test_one_tier_two_methods_or_no_order_give_no_figure(made_entry):
    entries = tier_of(made_entry, "a", "sim", [1, 2, 3]) + tier_of(
        made_entry, "b", "sim", [1, 2, 3]
    )
    entries += tier_of(made_entry, "c", "real", [1, 2])
    entries += tier_of(made_entry, "d", "replay", [7, 7, 7])
    assert agreements(boards(entries)) == []


def test_another_track_or_task_version_is_never_compared(made_entry):
    sim, real = (tier_of(made_entry, name, name, [1, 2, 3]) for name in ("sim", "real"))
    assert agreements(boards([*sim, *real]))
    for update in (
        {"dataset": real[0].dataset.model_copy(update={"track": "calibrated"})},
        {"task": real[0].task.model_copy(update={"version": 2})},
    ):
        assert agreements(boards([*sim, *(e.model_copy(update=update) for e in real)])) == []
