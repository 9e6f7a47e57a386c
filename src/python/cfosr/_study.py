"""Batches of candidates, run as one journalled study."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from types import TracebackType
from typing import Any

from ._arguments import MOST_REPLICATION, Path, Settings, scenario_words, setting_words, whole
from ._tool import InputError, Reply, Tool, ToolError, run

Row = dict[str, Any]

# Few would score so many candidates on the benchmark's own runs, unless they were searching there.
_CANDIDATES_OF_SEARCH = 50


class Study:
    """A scenario, a store and workers. Close it when you are done, or use it in a with statement.

    scenario: a TOML file, or a name from benchmarks().
    out, seed, objects, store, listen, workers: as the tool's options of those names.
    settings: --set keys that lie under every candidate.
    options: further words for the tool, such as ["--tls", "node.pem"].
    """

    def __init__(
        self,
        scenario: Path,
        out: Path | None = None,
        seed: int = 1,
        *,
        objects: Path | Sequence[Path] | None = None,
        store: Path | None = None,
        listen: str | None = None,
        workers: int | None = None,
        settings: Settings | None = None,
        options: Sequence[str] = (),
    ) -> None:
        words = ["pipe-study", *scenario_words(scenario, objects, settings, options)]
        for name, value in {"out": out, "seed": seed, "store": store, "listen": listen, "workers": workers}.items():
            if value is not None:
                words.append(f"--{name}={os.fspath(value) if isinstance(value, os.PathLike) else value}")

        try:
            # A study that waits for workers should say so.
            self._tool = Tool(words if listen else [*words, "--quiet"])
        except ToolError as error:
            if "already running" not in str(error):
                raise
            advice = "If it is an earlier Study, as in a notebook, call its close(), or give this one another out=."
            raise ToolError(f"{error} {advice}") from None
        test_runs = self._tool.facts["test_runs"]
        self._last_test_run = test_runs["replications"] if test_runs and test_runs["seed"] == seed else 0
        self._candidates_on_test_runs = 0

    @property
    def address(self) -> str | None:
        """Where `cfosr worker --join` finds this study, if it listens."""
        address: str | None = self._tool.facts["address"]
        return address

    def evaluate(self, candidates: Iterable[Settings], replications: int = 1, first_replication: int = 1) -> list[Row]:
        """Run each candidate on this many replications, from the first on. What the store has is not run again.

        Returns a row for each candidate and replication, in order: candidate, replication, the measures and fits_belt.
        A bad candidate raises InputError before anything is run, and the study stays open.
        """
        reply = self._ask(candidates, replications, first_replication)
        if first_replication <= self._last_test_run:
            self._count_on_test_runs(len(reply.fields["fits_belt"]))
        values = memoryview(reply.numbers).cast("d").tolist()
        width = len(self._tool.measure_names)
        rows: list[Row] = []
        for candidate, fits_belt in enumerate(reply.fields["fits_belt"]):
            for replication in range(first_replication, first_replication + replications):
                start = len(rows) * width
                measures = self._tool.measures(values[start:start + width])
                rows.append({"candidate": candidate, "replication": replication, **measures, "fits_belt": fits_belt})
        return rows

    def ceiling(
        self, candidate: Settings | None = None, replications: int = 1, measure: str = "yield", first_replication: int = 1
    ) -> list[float]:
        """Return the yield, or the gangue_removed, that no scheduler could pass in each replication."""
        reply = self._ask([candidate or {}], replications, first_replication, ceiling_of=str(measure))
        return list(memoryview(reply.numbers).cast("d"))

    def close(self) -> None:
        """End the tool. Its workers leave, and all results stay in the store."""
        self._tool.close()

    def __enter__(self) -> "Study":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def _count_on_test_runs(self, candidates: int) -> None:
        self._candidates_on_test_runs += candidates
        if self._candidates_on_test_runs > _CANDIDATES_OF_SEARCH:
            self._last_test_run = 0
            warnings.warn("Many candidates have met the runs that score the benchmark. Search with another seed=.", stacklevel=3)

    def _ask(self, candidates: Iterable[Settings], replications: int, first: int, **more: str) -> Reply:
        if isinstance(candidates, Mapping):
            raise InputError("candidates: give a list of dicts, even for one candidate.")
        words = [setting_words(candidate, f"candidate {number}") for number, candidate in enumerate(candidates)]
        count = whole("replications", replications, 1, 2**31 - 1)
        first = whole("first_replication", first, 1, MOST_REPLICATION)
        return self._tool.ask({"candidates": words, "replications": count, "first_replication": first, **more})


def benchmarks() -> list[str]:
    """Return the names of the benchmark's instances. Each can stand for a scenario's file, but an environment refuses a network."""
    output = run(["benchmark", "--list", "--json"])
    return [instance["name"] for instance in json.loads(output[output.index("{"):])["instances"]]
