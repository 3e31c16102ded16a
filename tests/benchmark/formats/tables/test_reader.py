import gzip
import warnings
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from benchmark.errors import InputError
from benchmark.formats import limits
from benchmark.formats.notices import InputWarning
from benchmark.formats.reference_signals import plain_tables
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.units import label_of

STEMS = ("time", "ecg")


@given(
    values=st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=12),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|.", " ."]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Study 4, day 2", "# exported", "Time,12:00", "sep=;"]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    quote=st.sampled_from(["", '"']),
)
def test_numbers_survive_any_way_of_saving(
    tmp_path_factory, values, encoding, marks, end, title, case, quote
):
    rows = [[case("time_s"), case("ecg")]]
    rows += [[repr(x).replace(".", marks[1]) for x in (k / 4, v)] for k, v in enumerate(values)]
    lines = [marks[0].join(quote + cell + quote for cell in row) for row in rows]
    path = tmp_path_factory.mktemp("table") / "t.csv"
    path.write_bytes(end.join([title, *lines]).encode(encoding))
    table = read_table(path, STEMS)
    assert table.numbers(table.require("ecg")).tolist() == values


@given(st.binary(max_size=60) | st.text('time_s,ecg;\t\n"-.:019 ', max_size=60).map(str.encode))
@example(b'time_s,ecg\n0,"1')
@example(b"time_s,ecg\n0,1\n1e308,2\n-1e308,3")
def test_any_content_is_read_or_refused(tmp_path_factory, content):
    path = tmp_path_factory.mktemp("table") / "t.csv"
    for head in (b"", b"time_s,ecg\n0,1\n", b"point,time_s\nAO,"):
        path.write_bytes(head + content)
        with warnings.catch_warnings(action="ignore"):
            with suppress(InputError):
                assert (np.diff(plain_tables.read_times(path)) > 0).all()
            with suppress(InputError):
                assert 0 < plain_tables.read_waveform(path, "ecg").rate_hz < np.inf
            with suppress(InputError):
                assert all(np.isfinite(t).all() for t in plain_tables.read_fiducials(path).values())


@pytest.mark.parametrize(
    ("name", "stem", "unit"),
    [
        ("Time (ms)", "time", "ms"),
        ("TIME_S", "time", "s"),
        ("time in seconds", "time", "s"),
        ("milliSec", "time", "ms"),
        ("ecg [µV]", "ecg", "uv"),
        ("Ecg U V", "ecg", "uv"),
        ("scg_m_s2", "scg", "m/s2"),
        ("SCG (m/s²)", "scg", "m/s2"),
        ("scg [m/(s^2)]", "scg", "m/s2"),
        ("scg mm/s^2", "scg", "mm/s2"),
        ("Lead II", "lead_ii", ""),
        ("ECG (Lead II)", "ecg_lead_ii", ""),
        ("Carrier GHz", "carrier", "ghz"),
    ],
)
def test_a_name_splits_into_stem_and_unit(name, stem, unit):
    assert label_of(name) == (stem, unit)


def test_one_column_of_decimal_commas_is_not_two_columns(saved):
    assert plain_tables.read_times(saved("time_s\n1,157\n1,902\n")).tolist() == [1.157, 1.902]


def test_a_row_of_units_scales_the_columns(saved):
    ecg = plain_tables.read_waveform(saved("time,ecg\nms,uV\n0,500\n4,-250\n"), "ecg")
    assert (ecg.rate_hz, ecg.values.tolist()) == (250, [0.5, -0.25])


def test_a_workbook_is_read_from_the_sheet_that_has_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the study"])
    sheet = book.create_sheet()
    for row in (["Beats"], [], [None, "Time (ms)"], [None, 500], [], [None, 1250.5]):
        sheet.append(row)
    book.save(tmp_path / "b.xlsx")
    assert plain_tables.read_times(tmp_path / "b.xlsx") == pytest.approx([0.5, 1.2505])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (bytes(range(256)), "not a text file"),
        (b'time_ms\n"1,157"\n"1,902"', "decimal mark or a thousands separator"),
        (b"time_ms;x\n850;1\n1,650;1", "line 3.*thousands separator"),
        (b"time_ms\n850\n1.650", "line 3.*thousands separator"),
        (b"time\n850 ms\n1.6", "line 3.*not a number in ms"),
        (b"time_s\n1 mV", "not a number in s"),
        (b"time_s,n\n0.8,1\n1.6,1\n2.4,1\nBeats,3", "line 5.*'Beats' is not a number"),
        (b"time_s,x\n1,5,2,5", "line 2 has 4 cells"),
        (b"time_s\n1\n\nabout 2", "line 4, column 'time_s': 'about 2' is not a number"),
        (b"time\n800\n1600", "time_s or time_ms"),
        (b"time_s,Time_S\n1,2", "two columns"),
        (b"0.8\n1.6", "no column 'time_s'"),
        (b"0.80\n0.82\n0.85\n0.87", "no column 'time_s'"),
        (b"0.8\n1.3\n0.7\n1.2", "no column 'time_s'"),
        (b"800.5\n1600\n2400", "no column 'time_s'"),
        (b"0,8\n1,6\n2,4", "no column 'time_s'"),
        (b"10:00:01.2\n10:00:02.0\n10:00:02.8", "no column 'time_s'"),
        (b'"n","time_s"\n"1",0,8\n"2",1,6', "line 2 has 3 cells"),
        (b"1\n2\n3\n4", "no column 'time_s'"),
        (b"0.8,1\n1.6,1\n2.4,1", "no column 'time_s'"),
        (gzip.compress(b"time_s\n0.8\n1.6", mtime=0)[:-9], "gzip archive"),
    ],
)
def test_what_is_ambiguous_or_broken_is_refused_with_its_cause(saved, content, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        plain_tables.read_times(saved(content))
    assert "table.csv" in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "# my beats\n# time_s\n8.0e-01\n1.6e+00\n2.4e+00\n3.2e+00",
        "% time_ms n\n800 1\n1600 2\n2400 3\n3200 4",
        "# time of each beat\ntime_s\n0.8\n1.6\n# a cough\n2.4\n3.2",
        "time_s\n0.8\ntime_s\n1.6\n2.4\ntime_s\n3.2",
        "time_s,label\n0.8,R peak\n1.6,R peak\n2.4,R peak\n3.2,R peak",
        "Beats\n\nTime,10:00\ntime_s\n0.8\n1.6\n2.4\n3.2",
        "| time_s |\n|---:|\n| 0.8 |\n| 1.6 |\n| 2.4 |\n| 3.2 |",
        '"time_s"\n"1" 0.8\n"2" 1.6\n"5" 2.4\n"6" 3.2\n',
        '"label";"time_s"\n"1";"R peak";0,8\n"2";"R";1,6\n"3";"R";2,4\n"4";"R";3,2\n',
        '"n","time_s"\n"1",0.8\n"2",1.6\n"3",2.4\n"4",3.2\n',
        '"n";"time_s";"x"\n"1";0.8;5;\n"2";1.6;6;\n"3";2.4;7;\n"4";3.2;8;\n',
        "Time\n0.8 sec\n1.6 sec\n2400 ms\n3.2s",
        'time_us\n"800,000"\n"1,600,000"\n"2,400,000.0"\n"3,200,000"',
        "time_ms;n\n800;1\n1.600,0;2\n2.400;3\n3.200,0;4",
        "time\n0 days 00:00:00.8\n0 days 00:00:01.6\n0 days 00:00:02.4\n0 days 00:00:03.2",
        "'Elapsed time'\n'hh:mm:ss.mmm'\n'0:00.800'\n'0:01.600'\n'0:02.400'\n'0:03.200'",
    ],
)
def test_the_same_beats_as_other_programs_write_them(saved, text):
    assert plain_tables.read_times(saved(text)) == pytest.approx([0.8, 1.6, 2.4, 3.2])


@pytest.mark.parametrize("text", ["8.0e-01\n1.6e+00\n2.4e+00\n", "0.8\r\n1.6\r\n\r\n2.4"])
def test_a_bare_list_that_can_only_be_beats_is_read_aloud(saved, text):
    with pytest.warns(InputWarning, match="no header"):
        assert plain_tables.read_times(saved(text)).tolist() == [0.8, 1.6, 2.4]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_gzipped_table_is_read(saved, encoding):
    path = saved(gzip.compress("time_s,ecg\r\n0,0.5\r\n0.004,1".encode(encoding)), "ecg.csv.gz")
    ecg = plain_tables.read_waveform(path, "ecg")
    assert (ecg.rate_hz, ecg.values.tolist()) == (250, [0.5, 1])


@given(
    values=st.lists(st.integers(1, 10**9), min_size=1, max_size=9),
    marks=st.sampled_from([",.", ".,", "'.", "\N{NO-BREAK SPACE},"]),
)
def test_thousands_are_read_where_the_decimal_mark_shows_too(tmp_path_factory, values, marks):
    cells = (f"{value / 100:,.2f}".translate(str.maketrans(",.", marks)) for value in values)
    path = tmp_path_factory.mktemp("table") / "t.csv"
    path.write_text("ecg;x\n" + "".join(f"{cell};1\n" for cell in cells), "utf-8")
    assert read_table(path, STEMS).numbers(0) == pytest.approx(np.array(values) / 100)


def test_a_legacy_code_page_is_read_as_windows_1252_aloud_where_it_matters(saved):
    table = read_table(saved("subject,ecg (µV)\nZoë,1\n".encode("cp1252")), STEMS)
    with warnings.catch_warnings(action="error"):
        assert (table.labels[1].unit, table.numbers(1).tolist()) == ("uv", [1])
    with pytest.warns(InputWarning, match="Windows-1252: 'Zoë'"):
        assert table.texts(0) == ["Zoë"]


@pytest.mark.filterwarnings("ignore::benchmark.formats.notices.InputWarning")
def test_names_in_any_other_code_page_stay_distinct(saved):
    names = [bytes([65, byte, 65]) for byte in range(128, 256)]
    table = read_table(saved(b"\n".join([b"subject", *names])), ("subject",))
    assert len(set(table.texts(0))) == len(names)


def test_a_second_sheet_like_the_first_is_not_dropped_in_silence(tmp_path):
    book = openpyxl.Workbook()
    for sheet, time_s in ((book.active, 1), (book.create_sheet("later"), 2)):
        sheet.append(["time_s"])
        sheet.append([time_s])
    book.save(tmp_path / "b.xlsx")
    with pytest.warns(InputWarning, match="not 'later'"):
        assert plain_tables.read_times(tmp_path / "b.xlsx").tolist() == [1]


def test_size_limits_hold_for_files_and_for_what_archives_unpack_to(saved, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 100_000)
    with zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(1_000_000))
    long = b"time_s\n" + b"1\n" * 60_000
    for path in (tmp_path / "b.xlsx", saved(long), saved(gzip.compress(long), "t.csv.gz")):
        with pytest.raises(InputError, match="the limit is"):
            read_table(path, STEMS)
