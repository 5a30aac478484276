"""Reads the public instances, from a folder that the user names. docs/performance.md lists their sources."""

import csv
import gzip
import itertools
import json
import math
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from common import ROBUSTD


class Missing(Exception):
    """Its argument is the name of the file."""


@dataclass
class Roads:
    arcs: list
    minutes: list
    delays: list

    @property
    def nodes(self):
        return 1 + max(itertools.chain(*self.arcs))


class PublicData:
    """A file may lie at any depth in the folder, and may be gzipped."""

    def __init__(self, folder):
        self.paths = (
            {path.name.removesuffix(".gz"): path for path in Path(folder).rglob("*")} if folder else {}
        )

    def path(self, name):
        if name not in self.paths:
            raise Missing(name)
        return self.paths[name]

    def text(self, name):
        path = self.path(name)
        return (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()

    def numbers(self, name):
        """The lines that start with a number, as lists of numbers."""
        lines = (line.replace(";", " ").split() for line in self.text(name).splitlines())
        return [[*map(float, words)] for words in lines if words and words[0].isdigit()]

    def table(self, name):
        return list(csv.reader(self.text(name).splitlines()))

    def problem(self, name):
        """An MPS or OR-Library file, as robustd reads it, without the names that no solver needs."""
        done = subprocess.run([ROBUSTD, "convert", self.path(name)], capture_output=True, check=True)
        problem = json.loads(done.stdout)["problem"]
        return {key: value for key, value in problem.items() if key not in ("names", "labels")}

    def roads(self, city):
        """A TNTP network between its zones. A delay is what half as much traffic again adds to a road's time,
        by the network's own congestion curve."""
        zones = int(re.search(r"<NUMBER OF ZONES>\s*(\d+)", self.text(f"{city}_net.tntp"))[1])
        traffic = {tuple(line[:2]): line[2] for line in self.numbers(f"{city}_flow.tntp")}
        roads = Roads([], [], [])
        for line in self.numbers(f"{city}_net.tntp"):
            if line[0] <= zones or line[1] <= zones:
                continue
            capacity, free_time, steepness, power = line[2], line[4], line[5], line[6]
            congestion = free_time * steepness * (traffic[line[0], line[1]] / capacity) ** power
            roads.arcs.append([int(node) - zones - 1 for node in line[:2]])
            roads.minutes.append(round(free_time + congestion, 4))
            roads.delays.append(round(congestion * (1.5**power - 1), 4))
        return roads

    def market(self, index):
        """The mean returns of a stock index's shares, and their covariance."""
        shares = self.numbers(f"{index}_returns.txt")
        correlation = {frozenset(line[:2]): line[2] for line in self.numbers(f"{index}_correlation.txt")}
        covariance = [[correlation[frozenset((a[0], b[0]))] * (a[2] * b[2]) for b in shares] for a in shares]
        return [share[1] for share in shares], covariance

    def highways(self):
        """Links between neighbouring speed sensors, and their minutes at each reading from 6:00 to 20:00."""
        miles_per_degree, readings_per_hour = (69, 57), 12
        spots = [
            [float(degrees) * miles for degrees, miles in zip(row[-2:], miles_per_degree, strict=True)]
            for row in self.table("los_sensors.csv")[1:]
        ]
        nearness = self.table("los_adj.csv")
        links = [
            [a, b] for a, b in itertools.permutations(range(len(spots)), 2) if float(nearness[a][b]) > 0.5
        ]
        half_lengths = [(math.dist(spots[a], spots[b]) + 0.05) / 2 for a, b in links]
        observations = []
        for reading, row in enumerate(self.table("los_speed.csv")[1:]):
            if 6 <= reading // readings_per_hour % 24 < 20:
                pace = [60 / float(speed) for speed in row]
                observations.append(
                    [
                        round(half * (pace[a] + pace[b]), 3)
                        for half, (a, b) in zip(half_lengths, links, strict=True)
                    ]
                )
        return len(spots), links, observations

    def daily_returns(self):
        """In percent, over the days on which every share has a price."""
        prices = [[*map(float, row[1:])] for row in self.table("stock_prices.csv")[1:] if "" not in row]
        return [
            [round(100 * (new - old) / old, 3) for old, new in zip(before, after, strict=True)]
            for before, after in itertools.pairwise(prices)
        ]
