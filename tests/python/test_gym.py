import math
import os
import pickle
import subprocess
import sys
import warnings
from unittest import mock

import gymnasium
import numpy as np
from gymnasium.utils.env_checker import check_env, data_equivalence

import cfosr
import cfosr.gym
from support import EXAMPLES, LINE, InFolder, table, tool

SHORT = {"flow.duration_s": 20}
NO_NETWORK = {"network.delay_s": 0, "network.jitter_s": 0}


class GymTests(InFolder):
    def make(self, scenario=LINE, **arguments):
        return self.enterContext(gymnasium.make("cfosr/Cell-v0", scenario=scenario, **arguments))

    def test_gymnasium_finds_no_fault(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            check_env(self.make().unwrapped)

    def test_a_network_is_refused_by_name(self):
        with self.assertRaisesRegex(cfosr.InputError, "network.jitter_s"):
            self.make(settings={"network.jitter_s": 0.05})

    def test_the_quickest_match_gives_the_picks_of_spt(self):
        tool("generate", LINE, "--out=log.csv")
        for name, log in (("gantry-line", None), ("gantry-line", "log.csv"), ("paper-cell", None), ("faults", None), ("plant", None)):
            scenario = os.path.join(EXAMPLES, f"{name}.toml")
            options = [*(["--objects", log] if log else []), *(f"--set={key}=0" for key in NO_NETWORK)]
            expected = tool("simulate", scenario, "--rules=spt", "--seed=7", "--out=run", *options)
            cell = self.make(scenario, objects=log, settings=NO_NETWORK)
            sort_s = cell.unwrapped.features.index("sort_s")
            observation, info = cell.reset(seed=7)
            picks, total = [], 0
            while "measures" not in info:
                times = np.where(info["action_mask"][:-1], observation["matches"][:, sort_s], np.inf)
                picks.append((cell.unwrapped.arms[observation["arm"]], round(info["time_s"], 6)))
                self.assertIn(observation, cell.observation_space)
                observation, reward, _, _, info = cell.step(np.argmax(times <= times.min() + 1e-12))
                total += reward
            for key, value in info["measures"].items():
                self.assertEqual(expected[key], None if math.isnan(value) else value, key)
            self.assertAlmostEqual(expected[cell.unwrapped.objective], total, 12)
            simulated = {(row["arm"], round(float(row["start_s"]), 6)) for row in table("run/outcomes.csv") if row["arm"]}

            # Picks of coal are in no row of the outcomes.
            self.assertLessEqual(simulated, set(picks))
            self.assertTrue(len(simulated) == len(picks) or expected["coal_lost_t"] > 0)

    def test_an_illegal_action_is_idle_and_one_outside_the_space_is_an_error(self):
        cell = self.make(settings=SHORT)
        cell.reset(seed=1)
        idle = cell.step(32)
        cell.reset(seed=1)
        for action in (33, -1, 0.5):
            with self.assertRaisesRegex(cfosr.InputError, "from 0 to 32"):
                cell.unwrapped.step(action)
        illegal = cell.step(31)
        self.assertTrue(data_equivalence(idle[:4], illegal[:4], exact=True))
        self.assertEqual((False, True), (idle[4]["illegal"], illegal[4]["illegal"]))

    def test_an_idle_episode_ends_with_nothing_and_needs_a_reset(self):
        cell = self.make(settings=SHORT, max_matches=1)
        infos = [cell.reset(seed=1)[1]]
        while "measures" not in infos[-1]:
            infos.append(cell.step(1)[4])
        self.assertEqual(0, infos[-1]["measures"]["picked"])
        self.assertEqual([0, 1], infos[-1]["action_mask"].tolist())
        self.assertGreater(max(info["hidden"] for info in infos), 0)
        with self.assertRaises(gymnasium.error.ResetNeeded):
            cell.step(0)
        info = cell.reset()[1]
        self.assertEqual((1, 2), (info["seed"], info["replication"]))

    def test_the_vector_form_equals_single_cells(self):
        ours, plain = (
            gymnasium.make_vec("cfosr/Cell-v0", 3, mode, scenario=LINE, settings=SHORT, max_matches=3)
            for mode in ("vector_entry_point", "sync")
        )
        self.addCleanup(ours.close)
        self.addCleanup(plain.close)
        np.testing.assert_equal(ours.reset(seed=4), plain.reset(seed=4))
        random, ends = np.random.default_rng(1), 0
        for _ in range(400):
            actions = random.integers(4, size=3)
            step = ours.step(actions)
            np.testing.assert_equal(step, plain.step(actions))
            np.testing.assert_equal(ours.action_masks(), plain.call("action_masks"))
            ends += step[2].sum()
        self.assertGreater(ends, 6)

    def test_pictures_are_refused_with_the_error_that_learners_fall_back_on(self):
        for error in (TypeError, cfosr.InputError):
            with self.assertRaisesRegex(error, "render_mode"):
                self.make(render_mode="rgb_array")

    def test_reset_brings_back_an_interrupted_environment_but_not_a_closed_one(self):
        cell = self.make(settings=SHORT).unwrapped
        first = cell.reset(seed=3)
        with mock.patch.object(cell._cells.tool, "_read", side_effect=KeyboardInterrupt), self.assertRaises(KeyboardInterrupt):
            cell.step(0)
        with self.assertRaises(gymnasium.error.ResetNeeded):
            cell.step(0)
        np.testing.assert_equal(first, cell.reset(seed=3))
        with self.assertRaisesRegex(TypeError, "cannot be pickled"):
            pickle.dumps(cell)
        cell.close()
        with self.assertRaisesRegex(cfosr.ToolError, "closed"):
            cell.reset()

    def test_a_vector_form_that_cannot_be_made_gives_one_traceback(self):
        script = "import cfosr.gym, gymnasium; gymnasium.make_vec('cfosr/Cell-v0', 2, scenario='missing.toml')"
        errors = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
        self.assertEqual((1, True), (errors.count("Traceback"), "missing.toml" in errors.splitlines()[-1]))

    def test_training_on_the_runs_that_score_the_benchmark_is_warned_of(self):
        cells = gymnasium.make_vec("cfosr/Cell-v0", 2, scenario="benchmark/line-light-v1")
        self.addCleanup(cells.close)
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            cells.reset(seed=2)
            cells.reset(seed=1, options={"replication": 3})
            self.make().reset(seed=1)
        with self.assertWarnsRegex(UserWarning, "score the benchmark"):
            cells.reset(seed=0)
