import posixpath
import re
from html.parser import HTMLParser

import pytest

from benchmark.method import Needs
from benchmark.plugins.needs import in_words
from leaderboard.entries.samples import ErrorCoverage, Samples
from leaderboard.entries.stress import VelocitySnr
from leaderboard.reports.markdown import results_page
from leaderboard.site import render
from leaderboard.site.content import KnownDataset
from leaderboard.standings.overview import ON_CHIP_NEED

MARKUP = '<i id="x">\'&{{ 7 }}'


class Document(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.ids, self.links, self.text = set(), [], [], ""
        self.feed(re.sub(r"(?s)<(style|script).*?</\1>", "", page.decode()))
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.ids += [value for name, value in attrs if name == "id"]
        self.links += [value for name, value in attrs if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def text_of(files, start):
    """Of the first page whose path starts so."""
    return Document(next(files[path] for path in sorted(files) if path.startswith(start))).text


def index_text(entries, **options):
    return text_of(render(entries, **options), "index")


@pytest.fixture(scope="module")
def site(entries, stress):
    return render(entries, stress=stress)


@pytest.fixture(scope="module")
def tracked(field, tracks):
    return render([*field, *tracks], fetch_commands={"lab": "precordia data fetch lab"})


@pytest.mark.parametrize("name", ["site", "tracked"])
def test_every_link_leads_to_a_file_and_an_anchor_in_the_folder(request, name):
    files = request.getfixturevalue(name)
    pages = {path: Document(page) for path, page in files.items() if path.endswith(".html")}
    assert {"tasks/beats.html", "methods/third.html", "datasets/lab.html"} < pages.keys()
    for path, page in pages.items():
        assert len(page.ids) == len(set(page.ids))
        for link in set(page.links) - {"data:,"}:
            name, _, anchor = link.partition("#")
            name, anchor = name.partition("?")[0], anchor.partition("=")[0]
            target = posixpath.normpath(f"/{path}/../{name}")[1:] if name else path
            assert target in files
            assert not anchor or anchor in pages[target].ids


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("index", "21.0 better 12 people, toy twin-a 1 other may be as good"),
        ("boards.html", "lab real 2 people 45.0 third"),
        ("tasks/beats", "4 antennas. needy"),
        ("tasks/beats", "unclear needs about"),
        ("tasks/beats", "too few to tell"),
        ("tasks/beats", "How far off."),
        ("tasks/beats", "0 15.0 ms 5 70.0 ms"),
        ("tasks/beats", "3−1.00"),
        ("boards/beats-toy", "better −70.0 [−70.0, −70.0] 12 of 12"),
        ("boards/beats-toy", "output is drawn 0.01 times its size"),
        ("methods/third", "Bland–Altman: 1 ± 20 ms"),
        ("methods/third", "0 15.0 ms 5 70.0 ms"),
        ("methods/third", "cpu 21k3"),
        ("methods/needy", "toy. Cannot run: needs 4 antennas"),
        ("methods/rigged", "5-7 8.00 rig"),
        ("methods/rigged", "run --method rigged --profile standard --dataset rig"),
        ("datasets/lab", "Lent by a lab."),
        ("datasets/lab", "run --data PATH/lab"),
    ],
)
def test_the_page_says(site, page, text):
    assert text in text_of(site, page)


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("index", "Beats 6 people in lab 22.5 ms mean error"),
        ("index", "It beats the control (102 ms), and does better in 6 of 6 people."),
        ("index", "It beats the radar chip's own estimate (62.5 ms), and does better in 6 of 6"),
        ("index", "Vendor's chip chip 62.5"),
        ("boards.html", "22.5 net ours 42.5 paper 102 better −79.6 [−79.6, −79.6], wins 6 of 6"),
        ("boards.html", "lab real, n = 6 22.5 better net (ours) 52.5 better net (ours)"),
        ("datasets/lab", "Reference left outnone"),
        ("tasks/beats", "paper 42.5 better cannot run"),
        ("tasks/beats", "its network is tied to 12 antennas"),
        ("tasks/beats", "net ours 322.51.0021.523.5no other method"),
        ("methods/paper", "– – – 42.5 lab, 6 people 12.5 lab, 6 people"),
        ("datasets/lab", "Licencenone stated"),
        ("datasets/lab", "precordia data fetch lab"),
        ("datasets/lab", "lab+from-toy real 6 people 52.5"),
    ],
)
def test_with_tracks_the_page_says(tracked, page, text):
    assert text in text_of(tracked, page)


def test_the_front_page_goes_from_real_to_sim_to_the_other_tracks(tracked):
    order = r"On real radar .* 22.5 .* Every task .* toy .* Calibrated track .* 7.50 .* Transfer"
    text = text_of(tracked, "index")
    assert re.search(order, text)
    assert "7.50" not in text.partition("Calibrated track")[0]


def test_our_own_model_is_marked_wherever_it_is_named(tracked):
    text = " ".join(Document(page).text for path, page in tracked.items() if path.endswith(".html"))
    named = re.findall(r"(?<!--method )(?<![\w/])net\b(.{6})", text)
    assert len(named) > 20
    assert {after[:5] for after in named} == {" ours", " (our"}


def test_the_vendors_chip_is_known_by_the_words_of_its_need():
    assert in_words(Needs(on_chip_rate=True)) == [ON_CHIP_NEED]


def test_a_heart_rate_is_drawn_in_bpm(made_entry, samples):
    rates = Samples(bland_altman=samples.bland_altman.model_copy(update={"unit": "bpm"}))
    entry = made_entry("m", range(5), data={"tier": "real"}, samples=rates)
    assert "Bland–Altman: 1.0 ± 19.6 bpm" in text_of(render([entry]), "methods/")


def test_error_against_coverage_is_drawn_for_a_method_with_a_confidence(made_entry):
    points = {"coverage_pct": (50, 100), "error": (1, 2), "confidence": (0.9, 0)}
    curve = ErrorCoverage(**points, sure_pct=50, sure_right_pct=93)
    sure = made_entry("sure", range(5), samples=Samples(error_coverage=curve))
    files = render([sure, made_entry("mute", range(5))])
    for page in ("tasks/", "boards/", "methods/sure"):
        assert "Error against coverage" in text_of(files, page)
    assert "93 % are right" in text_of(files, "methods/sure")
    assert "coverage" not in text_of(files, "methods/mute")


def test_a_dataset_says_how_much_of_its_reference_is_left_out(made_entry):
    entry = made_entry("m", [1], data={"unscored_pct": 2.5, "hardware": "A 60 GHz radar"})
    text = text_of(render([entry]), "datasets/")
    assert "Reference left out2.5 % of the reference ECG" in text
    assert "HardwareA 60 GHz radar" in text
    assert "| toy | sim | 1 | 1 | 1 | 2.5 % |" in results_page([entry])


def test_no_waveform_is_drawn_of_a_dataset_without_a_licence(made_entry, samples):
    def shows_signals(licence):
        files = render([made_entry("m", [1], data={"licence": licence}, samples=samples)])
        return any(b"Median subject" in page for page in files.values())

    assert (shows_signals("CC BY 4.0"), shows_signals("none stated")) == (True, False)


def test_a_second_ranking_needs_only_one_entry_of_the_release_that_added_it(made_entry):
    old = made_entry("blurred", [1], more={"ao_score": [3]})
    unranked = [m.model_copy(update={"ranks": m.name == "error_ms"}) for m in old.task.metrics]
    old = old.model_copy(update={"task": old.task.model_copy(update={"metrics": tuple(unranked)})})
    text = text_of(render([old, made_entry("sharp", [2], more={"ao_score": [9]})]), "boards/")
    assert "blurred 1 to 2, sharp 2 to 1" in text
    assert "Where the two orders differ" in text


def test_a_board_says_how_an_entry_was_made(made_entry):
    entry = made_entry("m", [1], device="mps", scored_from="predictions")
    assert "m scored from predictions run on mps" in text_of(render([entry]), "tasks/")


def test_a_caveat_stands_on_every_page_that_has_its_scores(entries):
    limited = entries[0].dataset.model_copy(update={"caveat": "One sensor gave both."})
    toy = [e.model_copy(update={"dataset": limited}) for e in entries if e.dataset.name == "toy"]
    files = render(toy)
    scored = [page for path, page in files.items() if path.endswith(".html") and b">21.0<" in page]
    assert len(scored) == 6
    assert all(b"One sensor gave both." in page for page in scored)
    assert "Beats note aOne sensor gave both." in text_of(files, "datasets/toy")


def test_only_an_entry_whose_method_has_changed_is_marked(field):
    text = text_of(render(field, current_hashes={"third": "new", "twin-a": "old"}), "tasks/")
    assert re.findall(r"(\S+) †(?! The method's code has changed)", text) == ["third"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_methods_page_describes_its_present_code(made_entry, order):
    def described(version, **data):
        entry = made_entry("m", [1] * 12, data=data)
        card = {"source_hash": version, "summary": f"The {version} summary."}
        return entry.model_copy(update={"method": entry.method.model_copy(update=card)})

    entries = [described("new"), described("old", name="other")][::order]
    text = text_of(render(entries, current_hashes={"m": "new"}), "methods/m")
    assert ("The new summary." in text, "The old summary." in text) == (True, False)


def test_a_local_run_stands_beside_comparable_published_entries(field, made_entry):
    old = made_entry("outdated", [1] * 12, data={"version": 0})
    text = index_text([made_entry("mine", range(50, 62))], published=[*field, old], local=True)
    assert re.search(r"third .* 4 4 mine this run", text)
    assert "outdated" not in text
    assert "Not shown: 1 of the published entries" in text


def test_published_smoke_tests_stay_off_the_page_unless_they_add_a_method(field, made_entry):
    smoke = made_entry("third", [1], profile="quick")
    assert render([*field, smoke]) == render(field)
    text = text_of(
        render([*field, smoke, made_entry("newcomer", [0.5], profile="quick")]), "tasks/"
    )
    assert re.search(r"twin-a 21.0 .* 1 further board: .* quick profile .* newcomer", text)


def test_a_file_that_could_not_be_imported_is_named_with_the_reason():
    text = index_text([], local=True, unloaded={"<mine>.py": "failed at import: SyntaxError"})
    assert "<mine>.py has no scores: failed at import: SyntaxError" in text


def test_a_claim_about_lost_packets_is_answered_from_the_stress_run(made_entry, stress):
    claim = {"task": "stress", "metric": "velocity_snr_db", "value": "11.25"}
    entry = made_entry("third", [1], card={"claims": [claim]})
    found = VelocitySnr(method="third", lost_pct=1, snr_db=(40, 50))
    measured = stress.model_copy(update={"velocity": (found,)})
    assert "velocity SNR dB ↑ 11.25 45.0 stress test –" in text_of(
        render([entry], stress=measured), "methods/"
    )
    assert "velocity SNR dB ↑ 11.25 – –" in text_of(render([entry]), "methods/")
    assert "| 11.25 | 45.0 (stress) |" in results_page([entry], measured)


def test_the_commands_for_a_method_in_a_file_name_that_file_and_its_parameters(made_entry):
    tuned = made_entry("mine[gap_s=0.6]", [2], card={"parameters": {"gap_s": "0.6"}})
    files = render(
        [made_entry("mine", [1]), tuned], local=True, method_files={"mine": "my idea.py"}
    )
    assert "run --method 'my idea.py' --profile standard" in text_of(files, "methods/mine.html")
    assert "run --method 'my idea.py[gap_s=0.6]'" in text_of(files, "methods/mine-gap_s")
    assert "beats/mine.json --method 'my idea.py'" in text_of(files, "boards/")


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ({"name": "toy+calibrated", "track": "calibrated"}, "--track calibrated"),
        ({"name": "toy+from-sim", "track": "transfer", "trained_on": "sim"}, "--train-dataset sim"),
        ({"name": "toy+from-a", "track": "transfer", "trained_on": "a"}, "--train-data PATH/a"),
    ],
)
def test_a_run_of_another_track_has_its_command_and_its_warning(made_entry, data, options):
    files = render([made_entry("m", [1], data=data, profile="quick")], local=True)
    assert f"--profile quick --dataset toy {options}" in text_of(files, "methods/")
    assert "smoke test" in text_of(files, "index")


def test_only_quick_scores_are_called_a_smoke_test(made_entry):
    assert "smoke test" in index_text([made_entry("m", [1], profile="quick")])
    assert "smoke test" not in index_text([made_entry("m", [1])])


def test_text_from_entries_stays_text(made_entry):
    claim = dict.fromkeys(["task", "metric", "value", "caveat"], MARKUP)
    card = dict.fromkeys(["summary", "citation", "doi", "outside_data"], MARKUP)
    card |= {"departures": [MARKUP], "needs": [MARKUP], "claims": [claim]}
    data = dict.fromkeys(["summary", "credit", "caveat"], MARKUP) | {"name": f"../{MARKUP}"}
    entry = made_entry(MARKUP, [1], card=card, data=data, reason=MARKUP, reports={MARKUP: MARKUP})
    files = render([entry])
    for path, page in ((path, page) for path, page in files.items() if path.endswith(".html")):
        assert re.fullmatch(r"([a-z]+/)?[a-z0-9-]+\.html", path)
        assert "x" not in Document(page).ids
        assert MARKUP in Document(page).text or path in (
            "index.html",
            "reading.html",
            "contribute.html",
        )


def test_a_page_with_no_scores_says_why(made_entry):
    assert "no entries yet" in index_text([])
    assert "Failed: it hung" in index_text(
        [made_entry("m", status="failed", reason="it hung")], local=True
    )


def test_the_same_entries_give_the_same_bytes_in_any_order(entries):
    assert render(entries) == render(entries[::-1])


def test_a_dataset_without_entries_has_a_page_with_its_terms_and_commands(field):
    known = KnownDataset("far", "real", "Ten <people>.", "A 24 GHz radar", "CC BY 4.0", "Its lab")
    files = render(field, known_datasets=[known], fetch_commands={"far": "fetch far"})
    assert "datasets/far.html" in Document(files["datasets.html"]).links
    text = text_of(files, "datasets/far")
    facts = ("Ten <people>.", "A 24 GHz radar", "CC BY 4.0", "Its lab", "fetch far")
    assert [fact for fact in facts if fact not in text] == []
    assert "run --dataset far" in text
    assert "It has no published entries." in text
