import pandapower as pp
import pytest
from support import DEMO, FEEDERS, assess, public, small_feeder

import gridlife


def test_a_balanced_feeder_converts_with_no_error_and_keeps_its_data():
    net = gridlife.to_pandapower(DEMO / "feeder.dss")
    assert net.conversion["max_phase_voltage_error_pu"] < 1e-4
    assert net.conversion["pandapower_source_kw"] == pytest.approx(
        net.conversion["opendss_source_kw"], rel=1e-3
    )
    line = net.line.set_index("name").loc["Line.a1"]
    assert line[
        ["r_ohm_per_km", "x_ohm_per_km", "c_nf_per_km", "max_i_ka"]
    ].tolist() == pytest.approx([0.34, 0.4, 9.3, 0.357])
    assert (len(net.line), (net.sgen["type"] == "PV").sum(), (~net.switch["closed"]).sum()) == (
        81,
        19,
        2,
    )
    assert net.bus["geo"].notna().sum() == 83
    assert net.trafo["tap_pos"][0] != 0


def test_three_windings_taps_capacitors_and_storage(tmp_path):
    more = """\
New Transformer.t windings=3 buses=[b m l] kVs=[20 10 0.4] kVAs=[2000 2000 500]
~ conns=[wye wye delta] XHL=6 XHT=9 XLT=4 %Rs=[0.4 0.5 0.6] taps=[1 1.025 1]
New Transformer.u buses=[c b] kVs=[0.4 20] kVAs=[400 400] XHL=4 taps=[1 0.975] %noloadloss=0.3
New Load.m bus1=m kV=10 kW=900 pf=0.9
New Load.l bus1=l kV=0.4 kW=300 conn=delta model=2
New Storage.s bus1=c kV=0.4 kWRated=200 kVA=200 kWhRated=900 state=discharging
New Capacitor.c bus1=a kV=21 kvar=600
Set VoltageBases=[20 10 0.4] tolerance=1e-8
CalcVoltageBases
"""
    net = gridlife.to_pandapower(small_feeder(tmp_path, more))
    assert net.conversion["max_phase_voltage_error_pu"] < 1e-4
    assert (len(net.trafo3w), len(net.shunt)) == (1, 1)
    assert net.storage["p_mw"][0] == pytest.approx(-0.2, rel=1e-3)


@pytest.mark.parametrize(
    ("feeder", "stated_rms_pu"),
    [
        ("ieee13", 0.010),
        ("ieee34", 0.003),
        ("ieee123", 0.007),
        ("ckt5", 0.006),
        ("ieee8500", 0.016),
    ],
)
def test_public_feeders_stay_within_the_error_that_the_manual_states(
    feeder, stated_rms_pu, tmp_path
):
    net = gridlife.to_pandapower(public(FEEDERS[feeder]))
    assert net.conversion["rms_voltage_error_pu"] < stated_rms_pu
    assert net.conversion["pandapower_source_kw"] == pytest.approx(
        net.conversion["opendss_source_kw"], rel=0.01
    )
    pp.to_json(net, tmp_path / "net.json")
    again = pp.from_json(tmp_path / "net.json")
    pp.runpp(again, numba=False)
    assert again.res_bus["vm_pu"].to_numpy() == pytest.approx(
        net.res_bus["vm_pu"].to_numpy(), abs=1e-5, nan_ok=True
    )


def test_the_converted_feeder_has_the_same_customers_and_outages():
    master = public(FEEDERS["ieee34"])
    own, converted = (
        assess(n).summary["scenarios"]["baseline"] for n in (master, gridlife.to_pandapower(master))
    )
    assert converted["unconverged_hours"] == 0
    # A bank of three regulators becomes one.
    assert converted["overhead"] == pytest.approx(own["overhead"], rel=0.01)
