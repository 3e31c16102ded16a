import h5py
import pytest

from benchmark.runner.caching.cache import Cache, CacheUnwritable
from tests.toy import by_name, notes, run_toy, write_plugin

pytestmark = pytest.mark.usefixtures("only_controls")

METHOD = """
from benchmark import cached_stage
HERE = Path(__file__).parent

def setting():
    {read}

@cached_stage
def staged():
    return setting()

AT_IMPORT = setting() if "{when}" == "import" else 0

class Configured(Method):
    name = "configured"
    def fit(self, recordings):
        note("fit")
        self.bpm = AT_IMPORT + (setting() if "{when}" == "fit" else 0)
    def heart_rate(self, radar):
        return self.bpm + {{"output": setting, "stage": staged}}.get("{when}", float)()
"""


def text(folder, bpm, monkeypatch):
    (folder / "settings").write_text(str(bpm))


def hdf5(folder, bpm, monkeypatch):
    with h5py.File(folder / "a.h5", "w") as file:
        file["bpm"] = bpm


def module(folder, bpm, monkeypatch):
    (folder / "chosen.py").write_text(f"BPM = {bpm}" + "\n" * bpm)


def listed(folder, bpm, monkeypatch):
    (folder / "rates").mkdir(exist_ok=True)
    (folder / "rates" / str(bpm)).touch()


def flag(folder, bpm, monkeypatch):
    if bpm == 110:
        (folder / "fast").touch()


def variable(folder, bpm, monkeypatch):
    monkeypatch.setenv("TOY_BPM", str(bpm))


TEXT = 'return float((HERE / ("set" + "tings")).read_text())'


@pytest.mark.parametrize(
    ("when", "write", "read"),
    [
        ("import", text, TEXT),
        ("fit", text, TEXT),
        ("output", text, TEXT),
        ("stage", text, TEXT),
        ("fit", hdf5, 'import h5py; return float(h5py.File(f"{HERE}/a.h5")["bpm"][()])'),
        ("fit", module, 'return __import__("cho" + "sen").BPM'),
        ("fit", listed, 'return max(map(float, os.listdir(HERE / "rates")))'),
        ("fit", flag, 'return 100 + 10 * os.path.exists(f"{HERE}/fast")'),
        ("fit", variable, 'return float(os.getenv("TOY_BPM"))'),
    ],
)
def test_a_score_is_cached_until_what_the_method_read_changes(
    tmp_path, monkeypatch, when, write, read
):
    plugin = [write_plugin(tmp_path, METHOD.format(when=when, read=read))]

    def error_bpm():
        return by_name(run_toy(tmp_path, plugin), "rate")["configured"].scores[
            "heart_rate_error_bpm"
        ]

    write(tmp_path, 100, monkeypatch)
    before = error_bpm()
    notes(tmp_path)
    if write is text:
        assert (error_bpm(), notes(tmp_path)) == (before, [])
    write(tmp_path, 110, monkeypatch)
    assert error_bpm() == pytest.approx([error + 10 for error in before], abs=1e-3)


def test_an_item_that_another_process_holds_open_ends_nothing(tmp_path, monkeypatch):
    cache, replace, refusals = Cache(tmp_path), type(tmp_path).replace, [1]

    def held_open(path, target):
        if refusals[0]:
            refusals[0] -= 1
            raise PermissionError(13, "in use")
        return replace(path, target)

    monkeypatch.setattr(type(tmp_path), "replace", held_open)
    monkeypatch.setattr("benchmark.system.files._WAITS_S", (0, 0))
    cache.put("scores", "aa", 1)
    refusals[0] = 99
    cache.put("scores", "aa", 1)
    assert cache.get("scores", "aa") == 1
    with pytest.raises(CacheUnwritable):
        cache.put("scores", "bb", 2)
