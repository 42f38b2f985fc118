#!/usr/bin/env python3
"""Count how many seeded 3D parts, in wire of 1 to 6 mm, have a program on twin-turret, and why the rest have none.

usage: survey.py BENDPLAN [--parts N] [--replay]
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

from check_plans import FORMING_TOLERANCE, Case, fault_of, simulator
from random_parts import random_part


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--parts", type=int, default=500)
    parser.add_argument("--replay", action="store_true", help="also replay every program")
    args = parser.parse_args()
    parts = [random_part("tangled", f"survey-{i}", round(random.Random(i).uniform(1, 6), 1)) for i in range(args.parts)]
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / f"{index}.json" for index in range(len(parts))]
        for file, part in zip(files, parts, strict=True):
            file.write_text(json.dumps(part))
        subprocess.run([args.binary, "plan", *files, "--no-remedies", "-o", f"{folder}/"], capture_output=True, check=False)
        documents = [ET.parse(f"{file}.xml").getroot() for file in files]
    outcomes, causes, faults = Counter(), Counter(), []
    for part, document in zip(parts, documents, strict=True):
        sequence = document.find("{*}sequence")
        if sequence is None:
            outcomes[document.get("status")] += 1
            messages = [m for m in document.findall("{*}message") if not m.get("code").startswith("assumed")]
            causes.update({m.get("body") or m.get("code").replace("collision", "the wire itself") for m in messages})
            continue
        outcomes[sequence.get("recovery", "plain")] += 1
        case = Case("survey", "curved", "twin-turret", part, tolerance=FORMING_TOLERANCE)
        if args.replay and (fault := fault_of(sequence, simulator(case)(sequence), case)):
            faults.append(f"{fault}: {json.dumps(part)}")
    print("outcomes:", dict(outcomes.most_common()))
    print("parts without a program that each cause blocks:", dict(causes.most_common()))
    if args.replay:
        print("\n".join(faults) or "the replay found no fault")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
