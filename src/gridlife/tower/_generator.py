"""A square tower from its outline: a tapering body, and above its waist a cage with the arms."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gridlife.tower._model import Attachment, Member, Node, Tower, Wire
from gridlife.tower._sections import angle_named

Bracing = Literal["x", "k", "zigzag"]
Role = Literal["leg", "diagonal", "horizontal", "arm"]
Group = tuple[Role, int]
"""Members that share a section: their role, and their panel counted from 0 at the ground."""

_CORNERS = {"a": (1, 1), "b": (-1, 1), "c": (-1, -1), "d": (1, -1)}
_FACES = ("ab", "bc", "cd", "da")
_UNSIZED = angle_named("L60x60x6")


@dataclass(frozen=True)
class Outline:
    """Each arm level takes two panels of the cage. Arms are measured from the tower's centre."""

    height_m: float
    waist_height_m: float
    base_width_m: float
    waist_width_m: float
    top_width_m: float
    panels: int
    bracing: Bracing
    arms_m: tuple[float, ...]
    ground_wire_arm_m: float

    def levels(self) -> list[tuple[float, float]]:
        """Heights and widths. The body's panels shrink as the square root of its width."""
        taper = np.sqrt(np.geomspace(self.base_width_m, self.waist_width_m, self.panels))
        body_m = self.waist_height_m * np.cumsum([0.0, *taper]) / taper.sum()
        cage_m = np.linspace(self.waist_height_m, self.height_m, 2 * len(self.arms_m) + 1)
        heights_m = np.r_[body_m, cage_m[1:]]
        widths_m = np.interp(
            heights_m,
            [0.0, self.waist_height_m, self.height_m],
            [self.base_width_m, self.waist_width_m, self.top_width_m],
        )
        return list(zip(heights_m.tolist(), np.asarray(widths_m).tolist(), strict=True))


def lay_out(outline: Outline) -> tuple[Tower, list[Group]]:
    """The tower with one placeholder section throughout, and each member's group."""
    builder, levels = _Builder(), outline.levels()
    for level, (height_m, width_m) in enumerate(levels):
        for corner, (x, y) in _CORNERS.items():
            position_m = (x * width_m / 2, y * width_m / 2, height_m)
            builder.nodes[f"{corner}{level}"] = Node(
                f"{corner}{level}", position_m, None if level else "fixed"
            )
    for panel in range(len(levels) - 1):
        # The nodes lie where the diagonals of a trapezium cross.
        crossing = levels[panel][1] / (levels[panel][1] + levels[panel + 1][1])
        for face in _FACES:
            builder.join("leg", panel, f"{face[0]}{panel}", f"{face[0]}{panel + 1}", bolted_ends=0)
            builder.brace(outline.bracing, panel, face, crossing)
        if panel + 1 >= outline.panels:
            builder.join("horizontal", panel, f"a{panel + 1}", f"c{panel + 1}")
            builder.join("horizontal", panel, f"b{panel + 1}", f"d{panel + 1}")
    for index, reach_m in enumerate(outline.arms_m):
        level = outline.panels + 2 * index
        builder.arms("conductor", reach_m, level, level + 1)
    if outline.ground_wire_arm_m:
        builder.arms("ground_wire", outline.ground_wire_arm_m, len(levels) - 1, len(levels) - 2)
    return builder.tower(), builder.groups


class _Builder:
    def __init__(self) -> None:
        self.nodes: dict[str, Node] = {}
        self.groups: list[Group] = []
        self._members: list[tuple[str, str, int]] = []
        self._tips: list[tuple[str, Wire]] = []

    def join(self, role: Role, panel: int, start: str, end: str, bolted_ends: int = 2) -> None:
        self.groups.append((role, panel))
        self._members.append((start, end, bolted_ends))

    def brace(self, bracing: Bracing, panel: int, face: str, crossing: float) -> None:
        (left, right), (top_left, top_right) = ([f"{c}{panel + up}" for c in face] for up in (0, 1))
        if bracing == "k":
            apex = self._between(f"{face}{panel + 1}", top_left, top_right, 0.5)
            for foot, corner in ((left, top_left), (right, top_right)):
                self.join("diagonal", panel, foot, apex)
                self.join("horizontal", panel, corner, apex, bolted_ends=1)
            return
        self.join("horizontal", panel, top_left, top_right)
        if bracing == "x":
            centre = self._between(f"{face}{panel}x", left, top_right, crossing)
            for corner in (left, right, top_left, top_right):
                self.join("diagonal", panel, corner, centre, bolted_ends=1)
        elif (panel + _FACES.index(face)) % 2:
            self.join("diagonal", panel, left, top_right)
        else:
            self.join("diagonal", panel, right, top_left)

    def arms(self, wire: Wire, reach_m: float, level: int, braced_from: int) -> None:
        for side, corners, sign in (("right", "ad", 1), ("left", "bc", -1)):
            tip = f"{side}{level}"
            height_m = self.nodes[f"a{level}"].position_m[2]
            self.nodes[tip] = Node(tip, (sign * reach_m, 0.0, height_m))
            self._tips.append((tip, wire))
            for root in (f"{corner}{at}" for corner in corners for at in (level, braced_from)):
                self.join("arm", min(level, braced_from), root, tip)

    def tower(self) -> Tower:
        index = {name: at for at, name in enumerate(self.nodes)}
        members = [
            Member(
                f"{role} {start}-{end}", index[start], index[end], _UNSIZED, role == "leg", 0, ends
            )
            for (role, _), (start, end, ends) in zip(self.groups, self._members, strict=True)
        ]
        attachments = [Attachment(index[tip], wire) for tip, wire in self._tips]
        return Tower(tuple(self.nodes.values()), tuple(members), tuple(attachments))

    def _between(self, name: str, start: str, end: str, share: float) -> str:
        first, second = (np.array(self.nodes[node].position_m) for node in (start, end))
        self.nodes[name] = Node(name, tuple((first + share * (second - first)).tolist()))
        return name
