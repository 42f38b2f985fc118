"""What the panel says about one part."""

from __future__ import annotations

import os
import shlex
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from enum import Enum
from typing import Any

_NAMESPACE = {"b": "urn:bendplan:sequence:1"}

_HEADLINES = {
    "ok": "Ready to bend",
    "infeasible": "Cannot be bent on this machine",
    "timeout": "No program found in time",
    "error": "Cannot be planned",
}

# These warnings name flags, and the panel has none.
_WIRE_ASSUMED = ("assumed-diameter", "assumed-material")
_SETTINGS_NOTE = "Set the wire's diameter and material in the folder's bendplan.toml."


class Tone(Enum):
    """With its colour, which reads on light and dark themes."""

    WAITING = "#546e7a"
    GOOD = "#2e7d32"
    UNSURE = "#b35c00"
    BAD = "#c62828"


@dataclass(frozen=True)
class Mark:
    """A bend to point out in the 3D view."""

    bend: int
    point: tuple[float, ...]
    is_blocked: bool


@dataclass(frozen=True)
class Verdict:
    tone: Tone
    headline: str
    facts: tuple[tuple[str, str], ...] = ()
    errors: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    remedies: tuple[str, ...] = ()
    #: A command for the user to run.
    command: str = ""
    note: str = ""
    marks: tuple[Mark, ...] = ()


PLANNING = Verdict(Tone.WAITING, "Planning…")


def failure(headline: str, reason: str) -> Verdict:
    return Verdict(Tone.BAD, headline, errors=(reason,))


def no_agent(folder: str) -> Verdict:
    quoted = f'"{folder}"' if os.name == "nt" else shlex.quote(folder)
    note = "Until then, a program in the folder may be for an older version of its part."
    return Verdict(Tone.UNSURE, "No agent is watching this folder", command=f"bendplan watch {quoted}", note=note)


def of_result(result: Any, asked: dict[str, str | float]) -> Verdict:
    """From the agent's result for a part that was sent with the settings `asked`."""
    plan = ET.fromstring(result["xml"])
    machine, wire, sequence = (plan.find(f"b:{tag}", _NAMESPACE) for tag in ("machine", "wire", "sequence"))
    errors = [message for message in result["messages"] if message["level"] == "error"]
    warnings = [message["text"] for message in result["messages"] if message["level"] != "error"]

    facts = []
    if sequence is not None:
        facts.append(("Order", " → ".join(map(str, result["order"])) or "no bends"))
        facts.append(("Cut length", f"{float(sequence.attrib['cutLength']):.1f} mm"))
        facts.append(("Cycle time", f"{float(sequence.attrib['cycleTime']):.1f} s"))
    if machine is not None:
        facts.append(("Machine", machine.attrib["name"]))
        wanted = str(asked.get("machine", machine.attrib["name"]))
        # A machine's file need not be named after it.
        if wanted != machine.attrib["name"] and not any(sign in wanted for sign in "./\\"):
            warnings.insert(0, f"the agent's flags or the sidecar override the machine {wanted}")
    if wire is not None:
        diameter = float(wire.attrib["diameter"])
        facts.append(("Wire", f"{diameter:g} mm {wire.get('material', '')}".rstrip()))
        if abs(float(asked.get("diameter", diameter)) - diameter) > 1e-3:
            warnings.insert(0, f"the agent's flags or the sidecar override the drawn diameter, {asked['diameter']:g} mm")

    # An agent that is older than the add-on sends neither a conflict nor remedies.
    conflict = result.get("conflict")
    blocked = set(conflict["bends"]) if conflict else {error["bend"] for error in errors}
    status = result["status"]
    return Verdict(
        {"ok": Tone.GOOD, "timeout": Tone.UNSURE}.get(status, Tone.BAD),
        _HEADLINES.get(status, status),
        tuple(facts),
        tuple(reason["text"] for reason in ([conflict] if conflict else errors)),
        tuple(warnings),
        tuple(remedy["text"] for remedy in result.get("remedies", ())),
        note=_SETTINGS_NOTE if any(message["code"] in _WIRE_ASSUMED for message in result["messages"]) else "",
        marks=tuple(Mark(corner["bend"], tuple(corner["point"]), corner["bend"] in blocked) for corner in result["corners"]),
    )
