from leaderboard.reports.summary import MOST_LINES, run_summary


def words(summary):
    return [" ".join(line.split()) for line in summary.splitlines()]


def test_a_board_has_its_leader_its_control_and_the_users_method(field, made_entry):
    mine = made_entry("mine[gap_s=0.6]", [50 + 2 * n for n in range(12)])
    title, leader, own, *_ = words(run_summary([mine], field, yours=[mine.method.name]))
    assert title == "beats on toy (sim, 12 subjects): lower error_ms wins; control guess 111"
    assert leader.startswith("1 (1–2) of 5 twin-a, published 21.0 better, -90.0 [")
    assert own == "4 (4) of 5 mine[gap_s=0.6] 61.0 better, -50.0 [-50.0, -50.0], 12 of 12"


def test_a_method_with_no_score_has_its_reason(field):
    assert words(run_summary(field, yours=["needy"]))[2] == "unranked needy – needs 4 antennas"


def test_too_few_people_is_no_failure(made_entry):
    entries = [made_entry("mine", [1, 2]), made_entry("guess", [120, 121], "control")]
    assert "1.50 unclear (needs at least 5 people), -119, 2 of 2" in words(run_summary(entries))[1]


def test_many_boards_still_fit_a_screen_with_real_radar_first(made_entry):
    entries = [made_entry("m", [1], data={"name": f"set-{n}"}) for n in range(40)]
    lines = words(run_summary([*entries, made_entry("m", [1], data={"name": "z", "tier": "real"})]))
    assert lines[0].startswith("beats on z (real")
    assert lines[MOST_LINES] == f"And {41 - MOST_LINES // 2} more boards."


def test_many_methods_of_the_users_crowd_out_no_task(made_entry):
    task = made_entry("any").task
    entries = [
        made_entry(f"m{n}", [n], task=task.model_copy(update={"name": name}))
        for name in "abcdef"
        for n in range(10)
    ]
    lines = words(run_summary(entries, yours=[f"m{n}" for n in range(10)]))
    assert [line[0] for line in lines if " on toy" in line] == list("abcdef")
    assert lines[MOST_LINES] == f"And {66 - MOST_LINES} more rows."
