from leaderboard.standings.boards import boards
from leaderboard.standings.transfer import WITHIN, matrices


def test_a_crossing_stands_beside_the_unseen_board_and_not_the_calibrated_one(tracks):
    (matrix,) = matrices(boards(tracks))
    assert {source: board.key.dataset for source, board in matrix.cells["lab"].items()} == {
        WITHIN: "lab",
        "toy": "lab+from-toy",
    }
    assert [card.name for card, _ in matrix.rows("lab")] == ["net", "paper", "guess"]


def test_a_board_of_another_version_is_not_set_beside_it(tracks):
    def aged(entry):
        return entry.model_copy(update={"dataset": entry.dataset.model_copy(update={"version": 0})})

    (matrix,) = matrices(boards([aged(e) if e.dataset.name == "lab" else e for e in tracks]))
    assert list(matrix.cells["lab"]) == ["toy"]
