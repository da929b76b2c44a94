"""Real downloads from statistical offices and central banks, read with no key but the path."""

import pandas as pd
import pytest

from nightcast.config.files import FileSource
from nightcast.sources.files.read import read_file
from nightcast.sources.pulled import Pulled

# The series that EXPECTED.csv describes, where the file has other words for it.
NAMES = {
    "bea_state_release.xlsx": "Table 1 / United States",
    "bls_flat_pr.txt": "PRS30006081",
    "boe_sonia.csv": "Daily Sterling overnight index average (SONIA) rate IUDSOIA",
    "boj_cai.xlsx": "Data1 / Nominal Consumption Activity Index",
    "destatis_table.csv": "Veränderung zum Vormonat / in (%)",
    "destatis_table.zip": "Verbraucherpreisindex / 2020=100",
    "eurostat_sdmx.csv": "NSA / DE",
    "imf_weo.xls": "Japan / Inflation, average consumer prices",
    "insee.csv": "Indice CVS-CJO de la production industrielle",
    "japan_lfs.xlsx": "季節調整値 / Labour force / Both sexes",
    "oecd_explorer.csv": "DEU / NONE / OBS_VALUE",
    "statcan_displayed_lfs.csv": "Unemployment rate 13 / Seasonally adjusted",
}


def summary(series):
    first, last = series.calendar.dates([series.first, series.last]).astype(str)
    return series.frequency.replace("_", " "), first, last, series.n_observed, series.values[-1]


def test_each_download_gives_its_expected_series_and_no_error(shared):
    folder = shared / "data/publishers"
    expected = pd.read_csv(folder / "EXPECTED.csv")
    assert len(expected) == 52
    for row in expected.itertuples():
        found = read_file(FileSource(path=folder / row.file, column="*"))
        assert all(isinstance(pulled, Pulled) for pulled in found), row.file
        wanted = (
            row.frequency,
            row.first_date,
            row.last_date,
            row.count,
            pytest.approx(row.last_value),
        )
        names = [pulled.name for pulled in found if summary(pulled.series) == wanted]
        described = NAMES.get(row.file, row.series)
        start = described if row.file in NAMES else described.split()[0].strip(",")
        assert any(name in described or name.startswith(start) for name in names), row.file


@pytest.mark.parametrize(
    ("file", "column", "name", "units", "is_adjusted"),
    [
        ("bea_nipa_111.csv", "17", "Goods (line 17)", None, None),
        ("bea_state_release.xlsx", "Maine", "Table 1 / Maine", None, True),
        ("destatis_flat.csv", "2020=100 / e", "Verbraucherpreisindex", "2020=100", None),
        (
            "ecb_sdw.csv",
            "Average of observations through period (A) / [Percentage change ]",
            "ICP.M.FR.N.000000.4.ANR",
            "Percentage change",
            False,
        ),
        ("noaa_co2.txt", "alized", "monthly average", None, None),
        ("ons_dataset_mgdp.csv", "Manufacturing (Index 1dp) :CVM SA", "ECY6", "Index 1dp", True),
        ("rba_f01hist.xls", "Cash Rate Target", "FIRMMCRT", "Per cent", False),
    ],
)
def test_a_former_name_or_a_title_selects_a_series(shared, file, column, name, units, is_adjusted):
    (pulled,) = read_file(FileSource(path=shared / "data/publishers" / file, column=column))
    assert (pulled.name, pulled.info.units, pulled.series.is_adjusted) == (name, units, is_adjusted)
