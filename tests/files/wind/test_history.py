import pytest

from dedray.errors import InputError
from dedray.files.wind.history import read_history
from dedray.files.wind.settings import HistorySettings
from tests.files.saved_forms import FORMS, delimited, save, write
from tests.files.wind.exports import EXPORTS, HOURS, ROWS, SPEEDS, TIMES, export


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        return read_history(write(tmp_path / "wind.csv", text), HistorySettings(**options))

    return read


def assert_is_the_history(history):
    assert history.speeds == pytest.approx(SPEEDS, abs=1e-12)
    assert (history.seconds // 3600).tolist() == [time.hour for time in TIMES]
    assert (history.dropped, history.absent_rows) == ({}, 0)


@pytest.mark.parametrize("form", FORMS)
def test_every_saved_form(tmp_path, form):
    assert_is_the_history(read_history(save(tmp_path, "wind", ROWS, form), HistorySettings()))


@pytest.mark.parametrize("source", EXPORTS)
def test_exports_are_read_as_they_come(read, source):
    text, options = export(source)
    assert_is_the_history(read(text, **options))
    if source not in ("nrel_srw", "nrel_tmy3", "knmi", "energyplus_epw"):
        assert read(text, months=[2], **options).speeds == pytest.approx(SPEEDS[48:])


def test_dropped_rows_are_counted_by_reason_and_calms_are_kept(read):
    cells = ["", "NaN", "-999", "9999", "999.9", "99", "M", "5s", "80", "0", "Calm"]
    rows = [[time, cell] for time, cell in zip(TIMES, cells, strict=False)]
    history = read(delimited([ROWS[0], *rows, ["Total", 3], *ROWS[15:]]))
    assert history.dropped == {
        "empty": 1,
        "missing_value_code": 6,
        "not_a_number": 1,
        "out_of_range": 1,
        "unreadable_time": 1,
    }
    assert history.speeds.tolist() == [0, 0, *SPEEDS[14:]]
    assert history.absent_rows == 3


def test_99_is_a_speed_in_km_per_hour(read):
    assert read("time,speed (km/h)\n2021-01-01 01:00,99\n").speeds.tolist() == [27.5]


def test_noaa_quality_codes_and_calms(read):
    winds = ["999,9,C,9999,9", "999,9,9,9999,9", "160,5,N,0460,7", "160,5,N,0046,5"]
    history = read(delimited([["DATE", "WND"], *zip(TIMES, winds, strict=False)]))
    assert history.speeds == pytest.approx([0, 4.6])
    assert history.dropped == {"missing_value_code": 2}


def test_joined_files_and_comments_between_rows(read):
    text = delimited(ROWS[:10]) + "# sensor changed\n" + delimited([ROWS[0], *ROWS[10:]])
    assert_is_the_history(read(text))


def test_repeated_times_are_kept_and_noted(read):
    history = read(delimited([*ROWS, *ROWS[1:4]]))
    assert len(history.speeds) == HOURS + 3
    assert any(note.startswith("3 rows repeat") for note in history.notes)


def test_a_change_to_summer_time_is_no_gap(read):
    stamps = ["00:00+01:00", "01:00+01:00", "03:00+02:00", "04:00+02:00"]
    history = read("time,speed\n" + "".join(f"2021-03-28 {stamp},5\n" for stamp in stamps))
    assert ((history.seconds // 3600).tolist(), history.absent_rows) == ([0, 1, 3, 4], 0)


def test_without_times_a_dropped_row_keeps_its_place(read):
    history = read("speed\n5\nNaN\n6\n", step_minutes=10)
    assert history.seconds.tolist() == [0, 1200]


def test_dates_without_times_give_the_month_and_the_step_gives_the_hour(read):
    text = delimited([["date", "speed"], *([time.date(), speed] for time, speed in ROWS[1:])])
    assert_is_the_history(read(text, step_minutes=60))
    assert read(text, step_minutes=60, months=[2]).speeds.tolist() == SPEEDS[48:].tolist()


@pytest.mark.parametrize(
    ("top", "before", "after"),
    [
        ("Wind speed resolution: 0.1 m/s\ndate,hour,speed\n", "", ""),
        ("date,hour,KN01 speed\n", "", ""),
        ("date,hour,speed,time of max gust\n", "", ",17:42"),
        ("run time,date,hour,speed\n", "25000,", ""),
    ],
)
def test_what_only_looks_like_a_unit_or_a_time_is_passed_over(read, top, before, after):
    lines = [f"{before}{time:%Y-%m-%d,%H},{speed}{after}\n" for time, speed in ROWS[1:]]
    assert_is_the_history(read(top + "".join(lines)))


def test_a_year_of_rows_without_times_is_hourly(read):
    history = read("speed\n" + "5\n" * 8760, months=[2])
    assert (len(history.speeds), history.seconds[25]) == (28 * 24, 3600)


def test_a_column_is_chosen_by_name_or_number(read):
    text = delimited([["time", "A", "B"], *([time, 1, speed] for time, speed in ROWS[1:])])
    assert_is_the_history(read(text, column=" b"))
    assert_is_the_history(read(text, column="3"))


def headed(*header):
    return delimited(
        [["time", *header], *([time] + [speed] * len(header) for time, speed in ROWS[1:])]
    )


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (export("nrel_srw")[0], {}, r"(?s)--column.*--height.*3: 'Speed.*80 m.*5: 'Speed.*100 m"),
        (export("nrel_srw")[0], {"column": "Speed"}, "several columns"),
        (export("nrel_srw")[0], {"height": 90}, "no wind speed at 90 m"),
        (export("noaa_lcd")[0], {}, "mph or m/s"),
        (headed("speed"), {"column": "sped"}, "Did you mean 'speed'"),
        ("time,speed A,speed B\n2021-01-01 01:00,,5\n", {}, "several columns"),
        (headed("power"), {}, "no column is named as a wind speed"),
        (headed("A", "B"), {}, r"(?s)--column.*2: 'A'.*3: 'B'"),
        (headed("speed (Bft)"), {}, "is in bft"),
        (headed("speed"), {"column": "time"}, "--step-minutes|holds text"),
        (delimited([ROWS[0], *([t, 10 * v] for t, v in ROWS[1:])]), {}, "--unit"),
        ("time,speed\n2021-01-01 01:00,5,5\n2021-01-01 02:00,6,5\n", {}, "decimal commas"),
        ("time,speed\n01/02/2021 01:00,5\n01/03/2021 01:00,6\n", {"months": [1]}, "ambiguous"),
        ("hour,speed\n0,5\n1,6\n", {"months": [1]}, "no column tells the date"),
        (headed("speed"), {"months": [7]}, "72 other month"),
        (delimited([["time", "u10"], *([t, v - 7] for t, v in ROWS[1:])]), {}, "often below 0"),
        ("speed\n5\n6\n", {}, "--step-minutes"),
        ("speed\n5\n\n6\n", {"step_minutes": 60}, "line 3 is empty"),
        ("time,speed\n", {}, "no rows of data"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_unclear_is_asked_about(read, text, options, reason):
    with pytest.raises(InputError, match=reason):
        read(text, **options)
