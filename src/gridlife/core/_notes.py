"""What a run has to tell its user beside the numbers."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    """Warnings call for attention. Assumptions say what stood in for missing data."""

    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def take(self, other: "Notes") -> None:
        for text in other.warnings:
            self.warn(text)
        for text in other.assumptions:
            self.assume(text)

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)
