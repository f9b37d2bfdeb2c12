"""The reference cases of conductor aging."""

import json
from pathlib import Path

REFERENCE = json.loads((Path(__file__).parent / "data" / "aging_cases.json").read_text())
DEFAULTS = REFERENCE["defaults"]
CASES = {case["name"]: case for case in REFERENCE["cases"]}
UNDAMAGED = {key: value for key, value in DEFAULTS.items() if key != "span.notch_spread_m"}
STEADY = dict.fromkeys(
    ("loading.air_amplitude_k", "loading.wind_amplitude_m_s", "loading.current_amplitude_a"), 0.0
)


def with_defects(*defects):
    keys = {}
    for index, (position_m, spread_m) in enumerate(defects):
        keys |= {
            f"span.defects.{index}.position_m": position_m,
            f"span.defects.{index}.spread_m": spread_m,
        }
    return UNDAMAGED | keys
