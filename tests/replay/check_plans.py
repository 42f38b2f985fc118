#!/usr/bin/env python3
"""Plan the expected rows and seeded random parts, and replay every sequence with replay.py.

usage: check_plans.py BENDPLAN [--parts N] [--seed S]

Also corrupts programs, to show that the replay notices and that `bendplan verify` agrees with it.
Exits 1 on any fault.
"""

import argparse
import copy
import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import replay
from random_parts import random_part

ROOT = Path(__file__).resolve().parents[2]
SHAPE_TOLERANCE = 0.05  # mm
FORMING_TOLERANCE = 0.25  # mm; the default, for radii that no former has
COST_ROUNDING = 1e-4
RANDOM_GROUPS = [
    *(("twin-turret", kind) for kind in ("planar", "spatial", "u_bend", "curved", "helix")),
    *(("desktop", kind) for kind in ("planar", "spatial", "wide_angle", "curved")),
    ("five-types", "curved"),
    *(("desktop-one-way", kind) for kind in ("planar", "shallow", "wide_angle")),
]


@dataclass(frozen=True)
class Case:
    group: str
    name: str
    machine: str
    part: dict
    known_cost: float | None = None  # without one, the part may have no sequence
    tolerance: float = SHAPE_TOLERANCE


def fixture(name: str) -> dict:
    return json.loads((ROOT / "fixtures/parts" / f"{name}.json").read_text())


def machine_file(name: str) -> Path:
    return next(file for folder in ("machines", "fixtures/machines") if (file := ROOT / folder / name / "machine.toml").exists())


def expected_cases() -> list[Case]:
    rows = csv.DictReader((ROOT / "fixtures/parts/expected.tsv").read_text().splitlines(), delimiter="\t")
    return [Case("expected.tsv", r["part"], r["machine"], fixture(r["part"]), float(r["motion_cost"])) for r in rows]


def hard_cases() -> list[Case]:
    rows = csv.DictReader((ROOT / "fixtures/parts/recovery.tsv").read_text().splitlines(), delimiter="\t")
    pairs = [(r["part"], r["machine"]) for r in rows] + [(name, "twin-turret") for name in ("frame", "eyelet", "clip")]
    return [Case("closed forms and recovery.tsv", name, machine, fixture(name), math.inf) for name, machine in pairs]


def random_cases(seed: int, count: int) -> list[Case]:
    seeds = [(m, kind, f"{kind}-{m}-{seed}-{index}") for m, kind in RANDOM_GROUPS for index in range(count)]
    tolerance = {"curved": FORMING_TOLERANCE, "helix": FORMING_TOLERANCE}
    return [
        Case(f"{kind} on {m}", name, m, random_part(kind, name), tolerance=tolerance.get(kind, SHAPE_TOLERANCE))
        for m, kind, name in seeds
    ]


def plan(binary: Path, case: Case) -> ET.Element:
    with tempfile.TemporaryDirectory() as folder:
        part = Path(folder) / "part.json"
        part.write_text(json.dumps(case.part))
        # The limit is generous so that a slow computer reaches the same verdicts.
        flags = ["--machine", machine_file(case.machine), "--top", "3", "--time-limit", "300", "--no-remedies", "-o", "-"]
        done = subprocess.run([binary, "plan", part, *flags], capture_output=True, check=False)
    if done.returncode not in (0, 1):
        raise RuntimeError(f"{case.name}: exit {done.returncode}: {done.stderr.decode()}{json.dumps(case.part)}")
    return ET.fromstring(done.stdout)


def simulator(case: Case) -> Callable[[ET.Element], dict]:
    machine = replay.Machine(machine_file(case.machine), case.part["diameter"])
    # A part's sequences share most of their moves, and the same move from the same state needs one look.
    machine.move, machine.bend = cache(machine.move), cache(machine.bend)
    return lambda sequence: replay.run(sequence, machine, case.part, case.tolerance)


def fault_of(sequence: ET.Element, result: dict, case: Case) -> str | None:
    if "fault" in result:
        return result["fault"]
    stated = float(sequence.get("cost")) - len(sequence.get("order").split())
    if abs(stated - result["motion_cost"]) > COST_ROUNDING:
        return f"the moves cost {result['motion_cost']}, not the stated {stated:.4f}"
    if sequence.get("rank") == "1" and case.known_cost is not None and stated > case.known_cost + COST_ROUNDING:
        return f"a motion cost of {stated:.4f} is above the known {case.known_cost}"
    return None


def check(binary: Path, case: Case) -> tuple[int, list[str]]:
    """The number of sequences replayed, and their faults."""
    document = plan(binary, case)
    sequences, status = document.findall("{*}sequence"), document.get("status")
    simulate = simulator(case)
    faults = [f"rank {s.get('rank')}: {fault}" for s in sequences if (fault := fault_of(s, simulate(s), case))]
    if not sequences and (status != "infeasible" or case.known_cost is not None):
        faults.append(f"no sequence; the status is {status}")
    return len(sequences), [f"{case.name} on {case.machine}: {fault}\n  {json.dumps(case.part)}" for fault in faults]


def unnoticed_corruptions(binary: Path) -> list[str]:
    """A replay that passed everything would prove nothing."""
    case = Case("corrupted", "bracket", "desktop", fixture("bracket"))
    sound = plan(binary, case).find("{*}sequence")
    corruptions = [  # the last such move, its attribute, the change, and what the replay must say
        ("roll", "to", lambda to: to + 5, "not the part"),
        ("feed", "to", lambda to: to + 1, "not the part"),
        ("feed", "to", lambda _: 5, "back into the guide"),
        ("bend", "radius", lambda radius: radius + 1, "no former"),
        ("bend", "executed", lambda executed: executed * 10, "outside the range"),
    ]
    trials = []
    for move, attribute, change, wanted in corruptions:
        sequence = copy.deepcopy(sound)
        element = sequence.findall(f"{{*}}operation/{{*}}{move}")[-1]
        element.set(attribute, str(change(float(element.get(attribute)))))
        trials.append((sequence, case, wanted))
    # A stroke far beyond its angle, yet within the tool's range, must collide.
    hook = Case("corrupted", "hook", "twin-turret", fixture("hook"))
    overbent = plan(binary, hook).find("{*}sequence")
    stroke = overbent.findall("{*}operation/{*}bend")[-1]
    stroke.set("executed", "255" if float(stroke.get("angle")) > 0 else "-255")
    trials.append((overbent, hook, "wire within"))
    found = [(wanted, simulator(case)(sequence).get("fault", "nothing")) for sequence, case, wanted in trials]
    return [f"a corrupted program should give `{wanted}`, and gave {fault}" for wanted, fault in found if wanted not in fault]


def mutations(sound: ET.Element) -> Iterator[tuple[str, ET.Element]]:
    """The program itself, then with each pair of neighbouring operations swapped, roll negated and feed shortened."""
    yield "unchanged", sound
    for index in range(len(sound) - 1):
        changed = copy.deepcopy(sound)
        changed[index], changed[index + 1] = changed[index + 1], changed[index]
        yield f"operations {index + 1} and {index + 2} swapped", changed
    for move, change in (("roll", lambda to: -to), ("feed", lambda to: to - 3), ("feed", lambda to: to - 90)):
        for index in range(len(sound.findall(f"*/{{*}}{move}"))):
            changed = copy.deepcopy(sound)
            element = changed.findall(f"*/{{*}}{move}")[index]
            element.set("to", str(change(float(element.get("to")))))
            yield f"{move} {index + 1} to {element.get('to')}", changed


def disagreements(binary: Path) -> list[str]:
    """`bendplan verify` must pass what the replay passes, and fault the same move of the rest."""
    faults, verdicts = [], Counter()
    for name, machine in (("eight-bend", "twin-turret"), ("bracket", "desktop"), ("bed-1", "desktop-one-way")):
        document = ET.parse(ROOT / "fixtures/programs" / f"{name}.xml").getroot()
        simulate = simulator(Case("mutated", name, machine, fixture(name)))
        for what, sequence in mutations(document[-1]):
            document[-1] = sequence
            with tempfile.TemporaryDirectory() as folder:
                ET.ElementTree(document).write(Path(folder) / "plan.xml")
                flags = ["--machine", machine, "--part", ROOT / f"fixtures/parts/{name}.json", "--tolerance=0.05", "--json"]
                done = subprocess.run([binary, "verify", Path(folder) / "plan.xml", *flags], capture_output=True, check=False)
            ours, theirs = json.loads(done.stdout)["sequences"][0]["fault"] or {}, simulate(sequence).get("fault", "")
            same_move = not theirs.startswith("move") or theirs.startswith(f"move {ours.get('move')} ")
            if done.returncode != bool(theirs) or not same_move:
                faults.append(f"{name}, {what}: verify says {ours or 'ok'}, the replay {theirs or 'ok'}")
            verdicts[ours.get("code", "ok")] += 1
    print(f"verify against the replay: {dict(verdicts)}")
    return faults + [f"no mutation ended in `{code}`" for code in ("ok", "limit", "collision", "shape") if not verdicts[code]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--parts", type=int, default=5, help="random parts for each kind and machine")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    binary = args.binary.resolve()
    cases = expected_cases() + hard_cases() + random_cases(args.seed, args.parts)
    faults = unnoticed_corruptions(binary) + disagreements(binary)
    parts, solved, replayed = Counter(), Counter(), Counter()
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        for case, (count, found) in zip(cases, pool.map(partial(check, binary), cases), strict=True):
            parts[case.group] += 1
            solved[case.group] += count > 0
            replayed[case.group] += count
            faults += found
    for group, count in parts.items():
        print(f"{group}: {solved[group]} of {count} parts have a program; {replayed[group]} sequences replayed")
        if not replayed[group]:
            faults.append(f"{group}: nothing was replayed; raise --parts")
    print("\n".join(faults) or "no faults")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
