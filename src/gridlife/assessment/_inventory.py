"""A network made whole by the rules and the register: its devices, assets and customers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from gridlife.assessment._assets import Asset, list_assets
from gridlife.assessment._customers import Customers, count_customers
from gridlife.assessment._register import Entry, by_asset, with_register
from gridlife.core._notes import Notes
from gridlife.core._parameters import Parameters
from gridlife.network._model import Network
from gridlife.network._protection_rules import ProtectionRules, with_usual_protection


@dataclass(frozen=True)
class Inventory:
    network: Network
    assets: tuple[Asset, ...]
    customers: Customers


def default_parameters() -> Parameters:
    return Parameters.packaged(
        "gridlife.equipment", "gridlife.conductor", "gridlife.assessment", "gridlife.weather"
    )


def take_inventory(
    network: Network,
    register: Sequence[Entry],
    rules: Collection[str],
    remote_kinds: Collection[str],
    parameters: Parameters,
    notes: Notes,
) -> Inventory:
    """`rules` names those that are on. They come first, so that the register has the last word."""
    protection = ProtectionRules(
        frozenset(rules), parameters["low_voltage.below_kv"], parameters["substation.least_kva"]
    )
    network = with_usual_protection(network, protection, notes)
    entries = by_asset(network, register)
    network = with_register(network, entries)
    joints = "cable_joints" in rules
    return Inventory(
        network,
        list_assets(network, entries, protection, joints, remote_kinds, parameters, notes),
        count_customers(network, entries, parameters["customers.peak_kw_each"], notes),
    )
