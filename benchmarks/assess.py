"""A year's assessment beside the engines run by hand: python benchmarks/assess.py [CASE ...]"""

import logging
import sys
import tempfile
from pathlib import Path

import opendssdirect
import pandapower
import simbench
from measure import DATA, run_gridlife, timed
from pandapower import timeseries

import gridlife
from gridlife.studies._demo import demo_keys

WEATHER = demo_keys()["weather"]
CKT5 = DATA / "feeders/EPRITestCircuits/ckt5/Master_ckt5.dss"
IEEE_8500 = DATA / "feeders/IEEETestCases/8500-Node/Master.dss"


def bare_opendss_year(master, meter, reads):
    opendssdirect.Basic.AllowChangeDir(False)
    dss = opendssdirect.OpenDSSDirect.OpenDSSDirect(
        opendssdirect.NewContext()._api_util, prefer_lists=False
    )
    dss(f'Redirect "{master}"')
    dss(f"BatchEdit EnergyMeter..* enabled={meter}")
    dss("Set mode=yearly number=1 stepsize=1h")
    for _ in range(8760):
        dss.Solution.Solve()
        if reads:
            dss.PDElements.AllMaxCurrents()
            dss.Circuit.AllBusMagPu()


def ckt5():
    ours, memory = run_gridlife("assess", CKT5, "--weather", WEATHER)
    print(f"ckt5: the whole command takes {ours:.1f} s and {memory:.2f} GB")
    for peer, meter, reads in (
        ("with bulk reads", True, True),
        ("solving only", True, False),
        ("with bulk reads, and its energy meter off as gridlife has it", False, True),
    ):
        theirs, _ = timed(lambda meter=meter, reads=reads: bare_opendss_year(CKT5, meter, reads))
        print(f"  a bare OpenDSS loop {peer}: {theirs:.1f} s; ours takes {ours / theirs:.2f} of it")


def simbench_rural():
    net = simbench.get_simbench_net("1-MV-rural--2-sw")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "rural.json")
        pandapower.to_json(net, file)

        def from_file_to_report():
            gridlife.assess(file, WEATHER).write(folder)

        from_file_to_report()  # imports and compiles
        ours, _ = timed(from_file_to_report)

    quarter_hours = simbench.get_absolute_values(net, profiles_instead_of_study_cases=True)
    hourly = {key: table.groupby(table.index // 4).mean() for key, table in quarter_hours.items()}
    simbench.apply_const_controllers(net, hourly)
    wanted = [("res_bus", "vm_pu"), ("res_line", "i_ka"), ("res_trafo", "i_hv_ka")]
    timeseries.OutputWriter(net, output_path=None, log_variables=wanted)
    timeseries.run_timeseries(net, range(3), verbose=False)  # compiles
    theirs, _ = timed(lambda: timeseries.run_timeseries(net, range(8760), verbose=False))
    print(
        f"SimBench rural: {ours:.2f} s from file to report, and run_timeseries {theirs:.0f} s; "
        f"ours is {theirs / ours:.0f} times faster"
    )


def ieee8500():
    seconds, memory = run_gridlife("assess", IEEE_8500, "--weather", WEATHER)
    print(f"8500-node: {seconds:.0f} s and {memory:.2f} GB")


def split_error():
    """Of solving the year in blocks, against solving it in one piece."""
    for master in (CKT5, IEEE_8500):
        blocks, whole = (
            gridlife.assess(master, WEATHER, settings={"split_hours": split})
            for split in (True, False)
        )
        saidi = [result.summary["scenarios"]["weather"]["saidi_h"] for result in (blocks, whole)]
        rates = [result.tables["assets"]["failure_rate_per_year"] for result in (blocks, whole)]
        print(
            f"Blocks on {master.parent.name}: SAIDI is off by {abs(saidi[0] / saidi[1] - 1):.1e}, "
            f"and the worst asset's rate by {(rates[0] / rates[1] - 1).abs().max():.1e}"
        )


def demo():
    run_gridlife("demo")  # compiles
    seconds, memory = run_gridlife("demo")
    print(f"Demo: {seconds:.1f} s and {memory:.2f} GB")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    cases = {case.__name__: case for case in (demo, ckt5, simbench_rural, ieee8500, split_error)}
    for name in sys.argv[1:] or cases:
        cases[name]()
