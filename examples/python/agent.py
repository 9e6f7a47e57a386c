"""Learns a linear rule that picks or waits, by the cross-entropy method, with numpy alone, and tests it on flows that it never saw."""

from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

import cfosr
import cfosr.gym

INSTANCE = "benchmark/paper-base-v1"
FEATURES = ["income", "is_sundry", "task", "sort_s", "slack_s", "expiring", "expiring_income", "bunching"]
POPULATION, ELITE, FLOWS, GENERATIONS, TEST_RUNS = 32, 8, 8, 20, 20

# This is the benchmark's waiting rule, as `cfosr benchmark paper-base-v1 --json` gives it.
WAITING = {"formulas.waiting.score": "income - 0.3 * sort_s", "formulas.waiting.wait_below": -0.375}

Array = NDArray[np.float64]


def choose(weights: Array, observation: dict[str, Any], info: dict[str, Any], columns: list[int]) -> Any:
    """Take the allowed match with the highest score, or wait if that is under a bar. Each arm has its own weights, and then its bar."""
    own = np.take_along_axis(weights, np.asarray(observation["arm"])[..., None, None], axis=-2)
    scores = (observation["matches"][..., columns] * own[..., :-1]).sum(axis=-1)
    return np.where(info["action_mask"], np.concatenate([scores, own[..., -1]], axis=-1), -np.inf).argmax(axis=-1)


def train() -> tuple[Array, list[int]]:
    cells = cfosr.gym.CellVectorEnv(INSTANCE, num_envs=POPULATION * FLOWS, max_matches=16)
    columns = [cells.features.index(name) for name in FEATURES]
    random = np.random.default_rng(1)
    mean, spread = np.zeros((len(cells.arms), len(columns) + 1)), np.ones((len(cells.arms), len(columns) + 1))
    for generation in range(GENERATIONS):
        population = random.normal(mean, spread, (POPULATION, *mean.shape))
        weights = population.repeat(FLOWS, axis=0)

        # All members meet the same flows, so that luck does not rank them. Seed 1 is kept for the test.
        observation, info = cells.reset(seed=[1000 + generation * FLOWS + flow for flow in range(FLOWS)] * POPULATION)
        returns, is_running = np.zeros(cells.num_envs), np.ones(cells.num_envs, np.bool_)
        while is_running.any():
            observation, reward, has_ended, _, info = cells.step(choose(weights, observation, info, columns))
            returns += reward * is_running
            is_running &= ~has_ended
        elite = population[returns.reshape(POPULATION, FLOWS).mean(axis=1).argsort()[-ELITE:]]
        mean, spread = elite.mean(axis=0), elite.std(axis=0) + 0.05
    cells.close()
    return mean, columns


def test(weights: Array, columns: list[int]) -> Array:
    yields = []
    with gymnasium.make("cfosr/Cell-v0", scenario=INSTANCE, max_matches=16) as cell:
        for replication in range(1, TEST_RUNS + 1):
            observation, info = cell.reset(seed=1, options={"replication": replication})
            while "measures" not in info:
                observation, _, _, _, info = cell.step(choose(weights, observation, info, columns))
            yields.append(info["measures"]["yield"])
    return np.array(yields)


def main() -> None:
    agent = test(*train())
    print(f"agent: {agent.mean():.2%}")
    with cfosr.Study(INSTANCE, out="results/agent", settings=WAITING) as study:
        for rule in ["spt", "waiting", "lookahead"]:
            rival = np.array([row["yield"] for row in study.evaluate([{"rules": rule}], TEST_RUNS)])
            lead = 100 * (agent - rival)

            # 2.093 is Student's t for a 95 % interval over 20 runs.
            print(f"{rule}: {rival.mean():.2%}, the agent leads by {lead.mean():.2f} +- {2.093 * lead.std(ddof=1) / TEST_RUNS**0.5:.2f}")
        print(f"ceiling: {np.mean(study.ceiling(replications=TEST_RUNS)):.2%}")


if __name__ == "__main__":
    main()
