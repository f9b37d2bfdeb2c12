"""Bus 2 of the Roy Billinton Test System, against an independent failure-mode analysis."""

import shutil

import pandas as pd
import pytest
from support import RBTS, ROOT, rows

import gridlife

CASES = pd.read_csv(ROOT / "tests/data/rbts_bus2_indices.csv", index_col="case")
LOAD_POINTS = pd.read_csv(ROOT / "tests/data/rbts_bus2_load_points.csv", index_col=["case", "bus"])


@pytest.mark.parametrize("name", "ABCDEF")
def test_indices_and_load_points(name, tmp_path):
    case, folder = CASES.loc[name], shutil.copytree(RBTS, tmp_path / "case")
    sections = pd.read_csv(folder / "sections.csv")
    if not case.disconnectors:
        sections["disconnector"] = "none"
    if not case.lateral_fuses:
        sections.loc[sections["to_bus"].str.startswith("LP"), "protection"] = "none"
    if not case.alternative_supply:
        (folder / "ties.csv").unlink()
    sections.loc[sections["trafo_repair_h"] > 0, "trafo_repair_h"] = case.trafo_repair_h
    sections.to_csv(folder / "sections.csv", index=False)

    result = gridlife.assess(folder)

    assert list(result.summary["scenarios"]) == ["baseline"]
    indices = result.summary["scenarios"]["baseline"]
    for index in ("saifi", "saidi_h", "caidi_h", "ens_mwh"):
        assert indices[index] == pytest.approx(case[f"fmea_{index}"], rel=1e-3)
    found, expected = rows(result, "load_points"), LOAD_POINTS.loc[name]
    assert found["saifi"].to_dict() == pytest.approx(
        expected["failures_per_yr"].to_dict(), rel=1e-9
    )
    assert found["saidi_h"].to_dict() == pytest.approx(
        expected["outage_h_per_yr"].to_dict(), rel=1e-9
    )
