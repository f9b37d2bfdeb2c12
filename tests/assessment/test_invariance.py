"""How a network is written down changes no index. Each case is a seeded random network."""

import numpy as np
import pandapower.networks as examples
import pandas as pd
import pytest
from pandapower.toolbox import reindex_buses
from support import RBTS, assess, write

INDICES = ("saifi", "saidi_h", "caidi_h", "ens_mwh", "lole_h", "risk_cost", "failures_per_year")


def indices(network, assets=None):
    scenarios = assess(network, assets).summary["scenarios"]
    return {(name, key): found[key] for name, found in scenarios.items() for key in INDICES}


def random_feeder(random):
    """Lines as (from, to, phases, code, km, control), on a tree with two ties."""
    phases, lines = {"bar": 3}, []
    for index in range(14):
        parent = str(random.choice(list(phases)))
        phases[f"n{index}"] = count = (
            1 if phases[parent] == 1 or (index > 5 and random.random() < 0.4) else 3
        )
        control = random.choice(["", "", "SwtControl", "Recloser"]) if count == 3 else ""
        code = f"{random.choice(['wire', 'cable'])}{count}"
        lines.append([parent, f"n{index}", count, code, random.uniform(0.1, 2), str(control)])
    trunk = [bus for bus, count in phases.items() if count == 3]
    return lines, phases, [random.choice(trunk, 2, replace=False).tolist() for _ in range(2)]


def as_dss(path, lines, phases, ties, name=str, order=list):
    def at(bus, count):
        return name(bus) + (".1" if count == 1 else "")

    head = [
        f"New Circuit.c bus1={name('hv')} basekv=115",
        "Set tolerance=1e-9",
        *(
            f"New LineCode.{code}{n} nphases={n} r1=0.3 x1=0.3 r0=0.5 x0=0.9 c1={c} c0={c} units=km"
            for code, c in (("wire", 9), ("cable", 200))
            for n in (1, 3)
        ),
    ]
    ends = f"buses=[{name('hv')} {name('bar')}]"
    elements = [f"New Transformer.{name('t')} {ends} kVs=[115 12.47] kVAs=[9000 9000]"]
    controls = []
    for start, end, count, code, km, control in lines:
        ends = f"bus1={at(start, count)} bus2={at(end, count)}"
        elements.append(f"New Line.{name(end)} {ends} linecode={code} length={km} units=km")
        if control:
            controls.append(f"New {control}.{name(end)} Line.{name(end)} 1")
    for number, (bus, count) in enumerate(phases.items()):
        size = f"phases={count} kV={12.47 if count == 3 else 7.2} kW={50 + 20 * number}"
        elements.append(f"New Load.{name(bus)} bus1={at(bus, count)} {size}")
    for number, (start, end) in enumerate(ties):
        ends = f"bus1={name(start)} bus2={name(end)}"
        elements.append(f"New Line.{name(f'tie{number}')} {ends} switch=y enabled=no")
    return write(path.parent, path.name, "\n".join(head + order(elements) + order(controls)))


@pytest.mark.parametrize("seed", range(6))
def test_a_dss_feeder(seed, tmp_path):
    random = np.random.default_rng(seed)
    lines, phases, ties = random_feeder(random)
    expected = indices(as_dss(tmp_path / "plain.dss", lines, phases, ties))

    aliases = {}
    disguised = as_dss(
        tmp_path / "disguised.dss",
        lines,
        phases,
        ties,
        name=lambda plain: aliases.setdefault(plain, f"x{random.integers(1e9)}"),
        order=lambda commands: random.permutation(commands).tolist(),
    )
    assert indices(disguised) == pytest.approx(expected, rel=1e-6)

    halves = []
    for start, end, count, code, km, control in lines:
        share = random.uniform(0.1, 0.9)
        halves.append([start, f"{end}m", count, code, share * km, control])
        halves.append([f"{end}m", end, count, code, (1 - share) * km, ""])
    # The two parts of a cable differ by its charging current, and so by a little heat.
    assert indices(as_dss(tmp_path / "split.dss", halves, phases, ties)) == pytest.approx(
        expected, rel=1e-4
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_folder_of_tables(seed, tmp_path):
    random = np.random.default_rng(seed)
    tables = {path.stem: pd.read_csv(path) for path in RBTS.glob("*.csv")}
    sections = tables["sections"]
    cut = sections.drop(index=36).sample(12, random_state=random)
    share = random.uniform(0.1, 0.9, 12)
    first = cut.assign(
        to_bus=cut.section + "m", length_km=cut.length_km * share, trafo_failures_per_yr=0
    )
    second = cut.assign(
        section=cut.section + "b",
        from_bus=cut.section + "m",
        length_km=cut.length_km * (1 - share),
        protection="none",
        disconnector="none",
    )
    tables["sections"] = pd.concat([sections.drop(cut.index), first, second])
    for name, table in tables.items():
        for column in {"section", "from_bus", "to_bus", "bus", "tie", "bus1", "bus2"} & set(table):
            table[column] = table[column].str[::-1]
        table.sample(frac=1, random_state=random).to_csv(tmp_path / f"{name}.csv", index=False)
    assert indices(tmp_path) == pytest.approx(indices(RBTS), rel=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_a_pandapower_grid(seed):
    random, net = np.random.default_rng(seed), examples.create_cigre_network_mv(with_der="all")
    expected = indices(net)
    reindex_buses(net, dict(zip(net.bus.index, random.permutation(100)[:15].tolist(), strict=True)))
    for table in ("bus", "line", "trafo", "load", "sgen", "switch"):
        net[table] = net[table].sample(frac=1, random_state=random).assign(name=None)
    assert indices(net) == pytest.approx(expected, rel=1e-6)
