"""Any network, by what it is: an OpenDSS script, a pandapower grid or a folder of tables."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gridlife.core._errors import InputError
from gridlife.core._notes import Notes
from gridlife.formats._cells import Conventions
from gridlife.formats._coordinates import read_coordinates
from gridlife.formats._dss_network import read_dss
from gridlife.formats._network_tables import read_network_tables
from gridlife.formats._pandapower_files import read_pandapower_file
from gridlife.formats._pandapower_network import network_of_grid
from gridlife.formats._pandapower_profiles import read_profiles
from gridlife.formats._pandapower_tables import tables_in_service
from gridlife.formats._table import TableSource
from gridlife.network._model import Network
from gridlife.network._pandapower_grid import Grid

NetworkSource = Path | Mapping[str, Any]
"""A file or folder, or a `pandapowerNet`."""


@dataclass(frozen=True)
class NetworkOptions:
    conventions: Conventions = Conventions()
    profiles: TableSource | None = None
    coordinates: Path | None = None
    length_unit: str | None = None
    utc_offset_h: float | None = None
    disabled_lines_are_ties: bool = False


def read_network(source: NetworkSource, options: NetworkOptions, notes: Notes) -> Network:
    if not isinstance(source, Path):
        network = _pandapower(source, "the pandapower grid", options, notes)
    elif not source.exists():
        raise InputError(f"{source}: no such file or folder.")
    elif source.is_file() and source.suffix.lower() in (".json", ".xlsx"):
        network = _pandapower(read_pandapower_file(source), str(source), options, notes)
        if network.name == str(source):
            network = dataclasses.replace(network, name=source.stem)
    elif options.profiles is not None:
        raise InputError(f"{source}: the study key profiles is for pandapower grids only.")
    elif source.is_dir():
        network = read_network_tables(source, options.conventions, notes)
    elif source.suffix.lower() in (".dss", ".txt"):
        network = read_dss(source, options.length_unit, options.disabled_lines_are_ties, notes)
    else:
        raise InputError(
            f"{source}: a network is an OpenDSS master file (.dss), a pandapower file (.json or "
            ".xlsx) or a folder of tables."
        )
    return network if options.coordinates is None else placed(network, options.coordinates, notes)


def _pandapower(
    net: Mapping[str, Any], origin: str, options: NetworkOptions, notes: Notes
) -> Network:
    try:
        tables = tables_in_service(net, origin, options.disabled_lines_are_ties, notes)
        profiles = read_profiles(
            net, tables, origin, options.profiles, options.utc_offset_h, options.conventions, notes
        )
        return network_of_grid(
            Grid(tables, float(net.get("f_hz", 50)), profiles), net, origin, notes
        )
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{origin}: a table lacks a column or holds a wrong value: {error}"
        ) from error


def placed(network: Network, path: Path, notes: Notes) -> Network:
    coordinates = read_coordinates(path, notes)

    def position(name: str) -> tuple[float, float] | None:
        return coordinates.get(name.lower()) or coordinates.get(name.lower().split(".")[0])

    if not any(position(bus.name) for bus in network.buses):
        raise InputError(f"{path}: it places no bus of the network. Each line needs bus, x and y.")
    buses = [dataclasses.replace(bus, xy=position(bus.name) or bus.xy) for bus in network.buses]
    return dataclasses.replace(network, buses=tuple(buses))
