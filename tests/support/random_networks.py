"""Small random networks. TOLLSWEEP_NETWORKS sets how many a test draws."""

import os
import random

from program import THOROUGH

SEEDS = range(int(os.environ.get("TOLLSWEEP_NETWORKS", 12 if THOROUGH else 4)))
ALPHAS = [0, 0.05]


def random_study(folder, seed):
    """A ring with chords. Some links have no delay, so that travellers leave them all at once."""
    draw = random.Random(seed)
    nodes = draw.randint(3, 5)
    ends = [(node, (node + 1) % nodes) for node in range(nodes)]
    ends += [tuple(draw.sample(range(nodes), 2)) for _ in range(draw.randint(3, 5))]
    lines = ["link_id,from,to,t0,delay,capacity,power,length"]
    for link, (tail, head) in enumerate(ends, 1):
        delay = draw.choice([0, draw.uniform(1, 8), draw.uniform(1, 8)])
        shape = f"{delay},{draw.uniform(300, 1200)},{draw.choice([1, 2, 4])}"
        lines.append(f"{link},{tail},{head},{draw.uniform(2, 15)},{shape},{1 + link * 7 % 11}")
    (folder / "links.csv").write_text("\n".join(lines))
    pairs = {tuple(draw.sample(range(nodes), 2)): draw.uniform(300, 1500) for _ in range(4)}
    rows = [f"{origin},{destination},{trips}" for (origin, destination), trips in pairs.items()]
    (folder / "demand.csv").write_text("\n".join(["o,d,trips", *rows]))
    demand = [{}, {"elasticity": -0.5}, {"no_travel_factor": 2.5}][seed % 3]
    return {
        "network": {"links": "links.csv", "demand": "demand.csv", **demand},
        "alpha": ALPHAS,
        "objective": draw.choice(["welfare", "welfare", {"mu": 0.2}, {"mu": 0.7}]),
    }, draw.sample(range(1, len(ends) + 1), 4)


def random_study_in_money(folder, seed):
    """The same, congested enough for ties, with classes that differ in road space and in harm."""
    study, links = random_study(folder, seed)
    draw = random.Random(-seed)
    study["network"].update(time_unit="minute", demand_scale=1.5)
    study["classes"] = [
        {"name": "cars", "share": 0.5, "value_of_time": 15, "external_cost": 0.02},
        {"name": "vans", "share": 0.3, "value_of_time": draw.choice([15, 27]), "pce": 1.5},
        {"name": "lorries", "share": 0.2, "value_of_time": 41, "pce": 2.5, "external_cost": 0.3},
    ]
    return study, links
