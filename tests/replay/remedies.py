#!/usr/bin/env python3
"""Apply every remedy that seeded parts with no sequence are offered, plan the result, and count the parts that get one.

usage: remedies.py BENDPLAN [--parts N] [--seed S] [--replay]

The changes are made here, to the part's points and the flags, with none of bendplan's code.
Exits 1 if a remedy does not plan, or if a part with no sequence has no conflict.
"""

import argparse
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
import xml.etree.ElementTree as ET
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from check_plans import FORMING_TOLERANCE, Case, fault_of, simulator
from random_parts import random_part
from replay import turn

#: The machine, the kind of part, and whether its bends must be made in a shuffled order.
GROUPS = [
    ("twin-turret", "tangled", False),
    ("desktop", "tangled", False),
    ("desktop-one-way", "spatial", False),
    ("twin-turret", "planar", True),
]
#: Generous, so that a slow computer reaches the same answers.
TIME_LIMIT = "300"
#: Seeds to try for each part that is wanted, before a group is given up.
SEEDS_PER_PART = 100


@dataclass(frozen=True)
class Job:
    part: dict[str, Any]
    #: By the setting's key.
    flags: dict[str, str]


def seeded(machine: str, kind: str, shuffled: bool, seed: str) -> Job:
    rng = random.Random(seed)
    part = random_part(kind, seed, round(rng.uniform(1, 6), 1) if (machine, kind) == ("twin-turret", "tangled") else None)
    bends = range(1, len(part["points"]) - 1)
    order = {"order": ",".join(map(str, rng.sample(bends, len(bends))))} if shuffled else {}
    return Job(part, {"machine": machine, **order})


def plan(binary: Path, job: Job, *more: str) -> ET.Element:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "part.json"
        file.write_text(json.dumps(job.part))
        flags = [f"--{key}={value}" for key, value in job.flags.items()]
        done = subprocess.run(
            [binary, "plan", file, *flags, *more, "--time-limit", TIME_LIMIT, "-o", "-"], capture_output=True, check=False
        )
    return ET.fromstring(done.stdout)


def changed(job: Job, change: dict[str, str]) -> Job:
    """These parts have no split bends, so point N is the corner of bend N."""
    points = np.array(job.part["points"])
    if "leg" in change:
        end = int(change["leg"])
        leg = points[end] - points[end - 1]
        points[end:] += leg * (float(change["length"]) / np.linalg.norm(leg) - 1)
    elif "bend" in change:
        at = int(change["bend"])
        before, after = points[at] - points[at - 1], points[at + 1] - points[at]
        axis = np.cross(before, after)
        drawn = np.degrees(np.arctan2(np.linalg.norm(axis), before @ after))
        opening = turn(axis / np.linalg.norm(axis), float(change["angle"]) - drawn)
        points[at:] = points[at] + (points[at:] - points[at]) @ opening.T
    elif "drop" in change:
        return replace(job, flags={key: value for key, value in job.flags.items() if key != change["drop"]})
    else:
        return replace(job, flags=job.flags | change)
    return replace(job, part=job.part | {"points": points.round(6).tolist()})


def fault_with(binary: Path, job: Job, changes: list[dict[str, str]], replay: bool) -> str | None:
    for change in changes:
        job = changed(job, change)
    document = plan(binary, job, "--no-remedies")
    sequence = document.find("{*}sequence")
    if sequence is None:
        return f"the status is {document.get('status')}"
    # The replay knows nothing of trim.
    if not replay or "trim" in job.flags:
        return None
    case = Case("remedies", "changed", job.flags["machine"], job.part, tolerance=FORMING_TOLERANCE)
    return fault_of(sequence, simulator(case)(sequence), case)


def within_bound(remedy: ET.Element, rng: random.Random) -> dict[str, str] | None:
    """A change to some value that "at most" or "at least" covers, and that bendplan did not try."""
    if not (grounds := re.search(r"\(tried \w+ to (\d+)\)", remedy.attrib["text"])):
        return None
    change = remedy[0].attrib
    key = "length" if "leg" in change else "angle"
    return change | {key: str(rng.uniform(float(change[key]), float(grounds[1])))}


def survey(binary: Path, group: tuple[str, str, bool], args: argparse.Namespace, tally: Counter[str]) -> list[str]:
    """Adds to `tally`, prints the group's line, and gives its faults."""
    name = f"{group[1]} on {group[0]}{', in a shuffled order' if group[2] else ''}"
    own: Counter[str] = Counter()
    faults, seconds = [], []
    for index in range(SEEDS_PER_PART * args.parts):
        if own["parts"] == args.parts:
            break
        seed = f"{name}-{args.seed}-{index}"
        job, started = seeded(*group, seed), time.perf_counter()
        document = plan(binary, job)
        if document.get("status") != "infeasible":
            continue
        seconds.append(time.perf_counter() - started)
        conflict, remedies = document.find("{*}conflict"), document.findall("{*}remedy")
        if conflict is None:
            faults.append(f"{seed}: no conflict")
        else:
            own[f"conflict {conflict.get('minimal')}"] += 1
        own["parts"] += 1
        own["with a remedy"] += bool(remedies)
        own["with one on the same machine"] += any(remedy.get("kind") != "machine" for remedy in remedies)
        for remedy in remedies:
            own.update(["remedies", f"remedy {remedy.get('kind')}"])
            if fault := fault_with(binary, job, [change.attrib for change in remedy], args.replay):
                faults.append(f"{seed}: {remedy.get('text')}: {fault}\n  {json.dumps(job.part)} {job.flags}")
            if further := within_bound(remedy, random.Random(seed)):
                own["untried values"] += 1
                own["untried values that plan"] += fault_with(binary, job, [further], replay=False) is None
    tally.update(own)
    if own["parts"] < args.parts:
        return [*faults, f"{name}: only {own['parts']} parts have no sequence"]
    print(f"{name}: {shares(own)}; median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s", flush=True)
    return faults


def shares(tally: Counter[str]) -> str:
    parts, helped, in_place = tally["parts"], tally["with a remedy"], tally["with one on the same machine"]
    return f"{helped} of {parts} parts get a remedy ({helped / parts:.0%}), {in_place} on the same machine"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--parts", type=int, default=10, help="parts with no sequence for each group")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--replay", action="store_true", help="also replay the changed parts' programs")
    args = parser.parse_args()
    tally: Counter[str] = Counter()
    faults = [fault for group in GROUPS for fault in survey(args.binary.resolve(), group, args, tally)]
    if not tally["remedies"]:
        print("no remedy was offered")
        return 1
    print(f"in all: {shares(tally)}")
    for subject in ("conflict ", "remedy "):
        print(f"{subject.strip()}:", {key.removeprefix(subject): n for key, n in tally.most_common() if key.startswith(subject)})
    print(f"{tally['untried values that plan']} of {tally['untried values']} untried values within a bound plan")
    print("\n".join(faults) or f"all {tally['remedies']} remedies plan when applied")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
