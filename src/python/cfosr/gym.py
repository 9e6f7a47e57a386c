"""The cell as a Gymnasium environment. Importing this registers cfosr/Cell-v0."""

import warnings
from collections.abc import Sequence
from typing import Any

from ._arguments import MOST_REPLICATION, Path, Settings, scenario_words, whole
from ._tool import InputError, Reply, Tool

try:
    import gymnasium
    import numpy as np
    from gymnasium import spaces
    from gymnasium.vector import AutoresetMode, VectorEnv
    from gymnasium.vector.utils import batch_space
    from numpy.typing import NDArray
except ImportError as error:
    raise ImportError(f"cfosr.gym needs gymnasium 1.1 or later and numpy, which are the package's extra 'gym': {error}") from error

__all__ = ["CellEnv", "CellVectorEnv"]

Observation = dict[str, Any]
Info = dict[str, Any]

_MOST_SEED = 2**63 - 1

# No feature comes near this, and Gymnasium asks for finite bounds.
_BOUND = 1e12

# A reply starts with this many numbers for each cell, in this order.
_STATE_SIZE = 8
_REWARD, _TIME_S, _ARM, _ROWS, _HIDDEN, _REPLICATION, _ILLEGAL, _ENDED = range(_STATE_SIZE)


class _NoRendering(InputError, TypeError):
    """Stable-Baselines3 asks for pictures, and does without them only after a TypeError."""


class _Cells:
    """What both forms of the environment share: the tool, the spaces of one cell, and the start of runs."""

    def __init__(
        self,
        scenario: Path,
        objects: Path | Sequence[Path] | None = None,
        settings: Settings | None = None,
        max_matches: int = 32,
        options: Sequence[str] = (),
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            raise _NoRendering(f"render_mode: the cell cannot be rendered, so {render_mode!r} is not offered.")
        self.rows = whole("max_matches", max_matches, 1, 10_000)
        self.tool = Tool(["pipe-cells", *scenario_words(scenario, objects, settings, options), f"--max-matches={self.rows}", "--quiet"])
        self.features: tuple[str, ...] = tuple(self.tool.facts["features"])
        self.arms: tuple[str, ...] = tuple(self.tool.facts["arms"])
        self.objective: str = self.tool.facts["objective"]
        self.action_space: spaces.Space[Any] = spaces.Discrete(self.rows + 1)
        matches = spaces.Box(-_BOUND, _BOUND, (self.rows, len(self.features)), np.float64)
        self.observation_space: spaces.Space[Any] = spaces.Dict({"matches": matches, "arm": spaces.Discrete(len(self.arms))})
        self.seeds: list[int] = []
        self.replications: list[int] = []
        self._is_closed = False
        self._test_runs = self.tool.facts["test_runs"]

    def start(self, seeds: Sequence[int] | None, options: Info | None, fresh_seeds: Sequence[int]) -> Reply:
        """Start the first replication of these seeds. Without seeds, start the next replication of the last ones."""
        if seeds is None and self.seeds:
            seeds, replications = self.seeds, [replication + 1 for replication in self.replications]
        else:
            seeds = [whole("seed", seed, 0, _MOST_SEED) for seed in seeds or fresh_seeds]
            replications = [1] * len(seeds)
        if options and "replication" in options:
            replications = [whole("replication", options["replication"], 1, MOST_REPLICATION)] * len(seeds)
        else:
            self._warn_of_test_runs(seeds, replications)
        if not self.tool.is_open and not self._is_closed:
            self.tool = self.tool.started_again()
        self.seeds, self.replications = list(seeds), replications
        return self.tool.ask({"seeds": seeds, "replications": replications})

    def step(self, actions: bytes) -> Reply:
        if not self.tool.is_open and not self._is_closed:
            raise gymnasium.error.ResetNeeded("The episode was interrupted. Call reset().")
        return self.tool.ask(numbers=actions)

    def close(self) -> None:
        self._is_closed = True
        self.tool.close()

    def _warn_of_test_runs(self, seeds: Sequence[int], replications: Sequence[int]) -> None:
        test = self._test_runs
        if test and any(seed == test["seed"] and run <= test["replications"] for seed, run in zip(seeds, replications)):
            self._test_runs = None
            warnings.warn(
                f"Seed {test['seed']} has the runs that score the benchmark, and several cells count their seeds up from the first. "
                "Train from a seed such as 1000. To test, name each run: options={'replication': N}.",
                stacklevel=4,
            )


class CellEnv(gymnasium.Env[Observation, Any]):
    """One step is one decision of one arm: take the match in a row, or stay idle with the last action.

    scenario: a TOML file, or a name from cfosr.benchmarks().
    objects, settings, options: as for cfosr.Study.
    max_matches: the rows of an observation. The default is 32.
    """

    def __init__(self, scenario: Path, **arguments: Any) -> None:
        self._cells = _Cells(scenario, **arguments)
        self.features = self._cells.features
        self.arms = self._cells.arms
        self.objective = self._cells.objective
        self.observation_space = self._cells.observation_space
        self.action_space = self._cells.action_space
        self._mask = np.zeros(self._cells.rows + 1, np.int8)
        self._is_running = False

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        reply = self._cells.start(None if seed is None else [seed], options, [int(self.np_random.integers(2**31))])
        observation, _, _, _, info = self._unpack(reply)
        return observation, info

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, Info]:
        if not self._is_running:
            raise gymnasium.error.ResetNeeded("No episode is running. Call reset().")
        row = whole("action", action.item() if isinstance(action, np.ndarray) and action.size == 1 else action, 0, self._cells.rows)
        return self._unpack(self._cells.step(row.to_bytes(4, "little")))

    def action_masks(self) -> NDArray[np.bool_]:
        """Return the allowed actions, as maskable learners ask for them."""
        return self._mask.astype(np.bool_)

    def close(self) -> None:
        self._cells.close()

    def _unpack(self, reply: Reply) -> tuple[Observation, float, bool, bool, Info]:
        numbers = np.frombuffer(reply.numbers)
        state = numbers[:_STATE_SIZE].tolist()
        rows, width = int(state[_ROWS]), len(self.features) + 1
        table_end = _STATE_SIZE + rows * width
        table = numbers[_STATE_SIZE:table_end].reshape(rows, width)
        matches = np.zeros((self._cells.rows, width - 1))
        matches[:rows] = table[:, :-1]
        self._mask = np.zeros(self._cells.rows + 1, np.int8)
        self._mask[:rows] = table[:, -1]
        self._mask[-1] = 1
        info = {
            "action_mask": self._mask,
            "time_s": state[_TIME_S],
            "hidden": int(state[_HIDDEN]),
            "illegal": bool(state[_ILLEGAL]),
            "seed": self._cells.seeds[0],
            "replication": int(state[_REPLICATION]),
        }
        self._is_running = not state[_ENDED]
        if not self._is_running:
            info["measures"] = self._cells.tool.measures(numbers[table_end:].tolist())
        return {"matches": matches, "arm": np.int64(state[_ARM])}, state[_REWARD], not self._is_running, False, info


class CellVectorEnv(VectorEnv[Observation, Any, NDArray[Any]]):
    """Many cells in one process, stepped in one exchange. The step after a cell's last starts its next replication."""

    metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(self, scenario: Path, num_envs: int = 1, **arguments: Any) -> None:
        self.num_envs = whole("num_envs", num_envs, 1, 100_000)
        self._cells = _Cells(scenario, **arguments)
        self.features = self._cells.features
        self.arms = self._cells.arms
        self.objective = self._cells.objective
        self.single_observation_space = self._cells.observation_space
        self.single_action_space = self._cells.action_space
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._masks = np.zeros((num_envs, self._cells.rows + 1), np.int8)

    def reset(self, *, seed: int | Sequence[int] | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        """One seed gives the cells that seed and the following ones, as in Gymnasium's own vector forms. A list gives each its own."""
        if options and "reset_mask" in options:
            raise InputError("reset_mask: the cells are reset together. Each starts its next run by itself.")
        if isinstance(seed, Sequence | np.ndarray):
            seeds: list[int] | None = list(seed)
        else:
            seeds = None if seed is None else [seed + cell for cell in range(self.num_envs)]
        if seeds is not None and len(seeds) != self.num_envs:
            raise InputError(f"seed: give one seed, or one for each of the {self.num_envs} cells.")
        super().reset(seed=None if seeds is None else whole("seed", seeds[0], 0, _MOST_SEED))
        reply = self._cells.start(seeds, options, self.np_random.integers(2**31, size=self.num_envs).tolist())
        self._seeds = np.array(self._cells.seeds)
        observation, _, _, _, info = self._unpack(reply)
        return observation, info

    def step(self, actions: Any) -> tuple[Observation, NDArray[Any], NDArray[Any], NDArray[Any], Info]:
        if not self._cells.seeds:
            raise gymnasium.error.ResetNeeded("No episode is running. Call reset().")
        rows = np.asarray(actions)
        if rows.shape != (self.num_envs,) or rows.dtype.kind not in "iu" or rows.min() < 0 or rows.max() > self._cells.rows:
            raise InputError(f"actions: give {self.num_envs} whole numbers from 0 to {self._cells.rows}, not {actions!r}.")
        return self._unpack(self._cells.step(rows.astype("<i4").tobytes()))

    def action_masks(self) -> NDArray[np.bool_]:
        """Return each cell's allowed actions, as maskable learners ask for them."""
        return self._masks.astype(np.bool_)

    def close_extras(self, **kwargs: Any) -> None:
        # Gymnasium also closes an environment that could not be made.
        if hasattr(self, "_cells"):
            self._cells.close()

    def _unpack(self, reply: Reply) -> tuple[Observation, NDArray[Any], NDArray[Any], NDArray[Any], Info]:
        numbers = np.frombuffer(reply.numbers)
        table_start = self.num_envs * _STATE_SIZE
        state = numbers[:table_start].reshape(self.num_envs, _STATE_SIZE).T
        width = len(self.features) + 1
        table_end = table_start + int(state[_ROWS].sum()) * width
        table = numbers[table_start:table_end].reshape(-1, width)
        shown = np.nonzero(np.arange(self._cells.rows) < state[_ROWS, :, np.newaxis])
        matches = np.zeros((self.num_envs, self._cells.rows, width - 1))
        matches[shown] = table[:, :-1]
        self._masks = masks = np.zeros((self.num_envs, self._cells.rows + 1), np.int8)
        masks[shown] = table[:, -1]
        masks[:, -1] = 1
        replications = state[_REPLICATION].astype(np.int64)
        self._cells.replications = replications.tolist()
        info = _for_cells(
            np.ones(self.num_envs, np.bool_),
            action_mask=masks,
            time_s=state[_TIME_S].copy(),
            hidden=state[_HIDDEN].astype(np.int64),
            illegal=state[_ILLEGAL] > 0,
            seed=self._seeds.copy(),
            replication=replications,
        )
        has_ended = state[_ENDED] > 0
        if has_ended.any():
            names = self._cells.tool.measure_names
            measures = np.zeros((self.num_envs, len(names)))
            measures[has_ended] = numbers[table_end:].reshape(-1, len(names))
            info |= _for_cells(has_ended.copy(), measures=_for_cells(has_ended.copy(), **dict(zip(names, measures.T))))
        observation = {"matches": matches, "arm": state[_ARM].astype(np.int64)}
        return observation, state[_REWARD].copy(), has_ended, np.zeros(self.num_envs, np.bool_), info


def _for_cells(which: NDArray[np.bool_], **values: Any) -> Info:
    """Gymnasium's vector infos say beside each key which cells have it."""
    return values | {f"_{key}": which for key in values}


gymnasium.register("cfosr/Cell-v0", entry_point="cfosr.gym:CellEnv", vector_entry_point="cfosr.gym:CellVectorEnv")
