"""The speed workload as an event-driven SimPy model, with a process for the belt and one for each arm.

    /usr/bin/python3 simpy_cell.py ../../cases/speed.csv

It runs every 205th of the 6,561 rule combinations, the last being all SPT, and prints that one's fitness.
"""

import csv
import math
import sys
import time
from collections.abc import Generator
from dataclasses import dataclass

import simpy

BELT, STEP, ZONE_FROM, ZONE_TO = 1.0, 0.01, 2.0, 4.5
HOME_X, HOME_Y, HOME_Z, TURN = 2.25, 0.4, 0.3, 360.0
FIFO, BF, SPT = range(3)


@dataclass(frozen=True, slots=True, eq=False)
class Item:
    time_s: float
    y: float
    turn_s: float
    mass: float
    income: float
    is_sundry: bool


@dataclass(frozen=True, slots=True, eq=False)
class Arm:
    takes_sundries: bool
    speed: float
    accel: float
    load: float


ARMS: list[Arm] = [Arm(False, 1.2, 8, 50)] * 5 + [Arm(True, 1.5, 10, 5)] * 3

# Time counts in slots. Within a tick the belt has slot 0 and the arms follow in order, which is the in-order equalizer.
SLOTS = len(ARMS) + 1


def ticks(seconds: float) -> int:
    return math.ceil(seconds / STEP - 1e-6)


def outbound(arm: Arm, x: float, y: float) -> float:
    a, v, dx, dy = arm.accel, arm.speed, abs(x - HOME_X), abs(y - HOME_Y)
    drift = -BELT if x - HOME_X <= 1e-9 else BELT
    along = (drift + math.sqrt(BELT * BELT + 4 * a * dx)) / (2 * a)
    if a * along > v:
        along = (dx + v * v / a) / (v - drift)
    return max(along, math.sqrt(dy / a) if dy <= v * v / a else dy / v + v / a) + math.sqrt(HOME_Z / a)


class Cell:
    def __init__(self, items: list[Item], rules: list[int]) -> None:
        self.env = simpy.Environment()
        self.items = items
        # For each kind of arm: the objects that it may still take, and the idle arms' wake-up calls.
        self.in_zone: dict[Arm, dict[Item, None]] = {arm: {} for arm in ARMS}
        self.idle: dict[Arm, dict[int, simpy.Event]] = {arm: {} for arm in ARMS}
        self.closes_s = items[-1].time_s + ZONE_TO / BELT
        self.picked, self.income, self.busy_s = 0, 0.0, 0.0
        self.env.process(self.belt())
        for slot, (arm, rule) in enumerate(zip(ARMS, rules), start=1):
            self.env.process(self.arm(arm, rule, slot))

    def belt(self) -> Generator[simpy.Event, None, None]:
        for item in self.items:
            yield self.env.timeout(ticks(item.time_s + ZONE_FROM / BELT) * SLOTS - self.env.now)
            for arm, items in self.in_zone.items():
                if item.mass <= arm.load and (arm.takes_sundries or not item.is_sundry):
                    items[item] = None
                    self.wake_next(arm)

    def wake_next(self, arm: Arm) -> None:
        """Wakes the first idle arm of this kind whose slot in this tick is still to come."""
        slot_now = self.env.now % SLOTS
        slot = min((slot for slot in self.idle[arm] if slot > slot_now), default=0)
        if slot:
            self.idle[arm].pop(slot).succeed(slot - slot_now)

    def arm(self, arm: Arm, rule: int, slot: int) -> Generator[simpy.Event, None, None]:
        while True:
            now_s = self.env.now // SLOTS * STEP
            best, sort_s = self.choose(arm, rule, now_s)
            if best is None:
                self.idle[arm][slot] = call = self.env.event()
                yield self.env.timeout((yield call))
                continue
            for items in self.in_zone.values():
                items.pop(best, None)
            if self.in_zone[arm]:
                self.wake_next(arm)
            self.picked += 1
            self.income += best.income
            self.busy_s += min(sort_s, self.closes_s - now_s)
            yield self.env.timeout(max(1, ticks(sort_s)) * SLOTS)

    def choose(self, arm: Arm, rule: int, now_s: float) -> tuple[Item | None, float]:
        best, best_score, best_sort_s = None, -math.inf, 0.0
        for item in list(self.in_zone[arm]):
            x = BELT * (now_s - item.time_s)
            out_s = outbound(arm, x, item.y)
            track_s = max(out_s, item.turn_s)
            score = item.income if rule == BF else -(track_s + out_s)
            if track_s > (ZONE_TO - x) / BELT + 1e-9:
                del self.in_zone[arm][item]
            elif score > best_score + 1e-12:
                best, best_score, best_sort_s = item, score, track_s + out_s
                if rule == FIFO:
                    break
        return best, best_sort_s

    def fitness(self) -> float:
        self.env.run()
        window_s = self.closes_s - self.items[0].time_s - ZONE_FROM / BELT
        tir = self.income / sum(item.income for item in self.items)
        return 0.5 * tir + 0.3 * self.picked / len(self.items) + 0.2 * self.busy_s / len(ARMS) / window_s


def item_of(row: dict[str, str]) -> Item:
    mass, area, length = (float(row[name] or 0) for name in ("mass_kg", "area_mm2", "length_mm"))
    income = min(1.0, mass / 40 + area / 90000 + length / 300)
    return Item(float(row["time_s"]), float(row["y_mm"]) / 1000, float(row["angle_deg"]) / TURN, mass, income, row["kind"] != "gangue")


def main(path: str) -> None:
    with open(path, newline="", encoding="utf-8") as file:
        items = [item_of(row) for row in csv.DictReader(file)]
    began = time.perf_counter()
    scores = [Cell(items, [number // 3**arm % 3 for arm in range(len(ARMS))]).fitness() for number in range(0, 3 ** len(ARMS), 205)]
    print(f"all_spt_fitness {scores[-1]:.9f} ns_per_object {(time.perf_counter() - began) * 1e9 / len(scores) / len(items):.1f}")


if __name__ == "__main__":
    main(sys.argv[1])
