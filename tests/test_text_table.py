import pandas as pd

from nightcast.text_table import columns_and_rows, text_table


def test_text_goes_left_and_numbers_right_by_their_width_on_a_screen():
    frame = pd.DataFrame(
        {
            "name": ["香港", None],
            "date": pd.to_datetime(["2024-01-01", None]),
            "size": [12345678.9, 1 / 3],
            "share": [None, 0.5],
        }
    )
    assert text_table(*columns_and_rows(frame), {"share": 2}).splitlines() == [
        "name  date            size  share",
        "----  ----------  --------  -----",
        "香港  2024-01-01  12345679",
        "                  0.333333   0.50",
    ]


def test_a_long_table_loses_its_middle():
    rows = [[number] for number in range(5)]
    assert text_table(["n"], rows, most_rows=4).split()[2:] == ["0", "1", "...", "3", "4"]
    assert text_table(["n"], rows, most_rows=5).split()[2:] == list("01234")
