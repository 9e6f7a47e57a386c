import math
import os
import pathlib
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import cfosr
from support import LINE, TOOL, InFolder, is_running, table, tool


class StudyTests(InFolder):
    def assert_equal_to_sweep(self, rows, folder):
        swept = table(f"{folder}/results.csv")
        self.assertEqual(len(swept), len(rows))
        for row, expected in zip(rows, swept):
            for name in row.keys() - {"candidate", "fits_belt"}:
                self.assertEqual(expected[name] and float(expected[name]), "" if math.isnan(row[name]) else row[name], name)

    def test_a_batch_equals_a_sweep_and_is_paid_for_once(self):
        candidates = [{"belt.speed_m_s": speed, "rules": rule} for speed in (0.3, 0.7) for rule in ("bf", "lookahead")]
        tool("sweep", LINE, "--vary=belt.speed_m_s=0.3,0.7", "--vary=rules=bf,lookahead", "--replications=3", "--seed=5", "--out=swept")
        with cfosr.Study(LINE, out="run", seed=5) as study:
            rows = study.evaluate(candidates, replications=3)
        self.assert_equal_to_sweep(rows, "swept")
        labels = [(row["candidate"], row["replication"], row["fits_belt"]) for row in rows]
        self.assertEqual([(candidate, run, candidate >= 2) for candidate in range(4) for run in (1, 2, 3)], labels)
        self.assertIs(type(rows[0]["picked"]), int)

        with cfosr.Study(LINE, out="run", seed=5, listen="127.0.0.1:0", workers=0) as study:
            self.assertEqual(rows, study.evaluate(candidates, replications=3))
        self.assertEqual(12, tool("status", "run")["reused"])

    def test_a_killed_worker_changes_nothing(self):
        with cfosr.Study(LINE, out="run", listen="127.0.0.1:0") as study, ThreadPoolExecutor() as pool:
            batch = pool.submit(study.evaluate, [{"rules": "lookahead"}], 200)
            join = [TOOL, "worker", "--join", study.address, "--workers=1", "--quiet"]
            worker = self.start(*join, stdout=subprocess.DEVNULL)
            self.until(lambda: os.path.exists("run/status.json") and tool("status", "run")["done"] > 0)
            worker.kill()
            self.assertFalse(batch.done())
            self.start(*join, stdout=subprocess.DEVNULL)
            rows = batch.result(150)
        tool("sweep", LINE, "--vary", "rules=lookahead", "--replications=200", "--out=swept")
        self.assert_equal_to_sweep(rows, "swept")

    def test_a_bad_candidate_is_named_and_the_study_lives_on(self):
        bad = {
            "belt.speed_m_s": {"belt.sped_m_s": 1},
            "-1": {"belt.speed_m_s": -1},
            "number": {"belt.speed_m_s": math.nan},
            "None": {"belt.speed_m_s": None},
            "only the cell": {"sweep.replications": 3},
            "give a dict": "rules=bf",
        }
        with cfosr.Study(LINE, out="run") as study:
            for cause, candidate in bad.items():
                with self.assertRaisesRegex(cfosr.InputError, f"candidate 1: .*{cause}"):
                    study.evaluate([{}, candidate])
            for replications in (0, 1.5, 10**9):
                with self.assertRaisesRegex(cfosr.InputError, "replications"):
                    study.evaluate([{}], replications)
            self.assertEqual([], study.evaluate([]))
            typed = {"arms.heavy.home_mm": (2600.0, -150, 300), "arms.*.early_start": True, "rules": ["bf", "spt", "fifo"]}
            as_text = {"arms.heavy.home_mm": "[2600,-150,300]", "arms.*.early_start": "true", "rules": "bf,spt,fifo"}
            self.assertEqual(study.evaluate([as_text]), study.evaluate([typed]))
            self.assertNotEqual(study.evaluate([{}]), study.evaluate([typed]))
        with self.assertRaisesRegex(cfosr.ToolError, "closed"):
            study.evaluate([{}])

    def test_an_instance_and_its_ceiling_are_one_call_away(self):
        self.assertIn("benchmark/paper-light-v1", cfosr.benchmarks())
        scores = tool("benchmark", "paper-light-v1")["instances"][0]
        with cfosr.Study("benchmark/paper-light-v1") as study:
            self.assertAlmostEqual(scores["ceiling"], sum(study.ceiling(replications=20)) / 20, 12)
            self.assertAlmostEqual(scores["yield"]["bf"], sum(row["yield"] for row in study.evaluate([{"rules": "bf"}], 20)) / 20, 12)

    def test_a_start_that_fails_says_why(self):
        with self.assertRaisesRegex(cfosr.InputError, "missing.toml"):
            cfosr.Study("missing.toml")
        with self.assertRaisesRegex(cfosr.InputError, "line-base-v1"):
            cfosr.Study("benchmark/line-base")
        with mock.patch.dict(os.environ, CFOSR="no-such-tool"), self.assertRaisesRegex(cfosr.ToolError, "no-such-tool.*PATH"):
            cfosr.Study(LINE)

    def test_a_tool_of_another_version_is_refused(self):
        later = "print('cfosr-pipe 9.9.9', flush=True); import sys; sys.stdin.read()"
        earlier = "import sys; print('9.9.9') if '--version' in sys.argv else sys.exit(2)"
        for script in (later, earlier):
            with mock.patch.dict(os.environ, CFOSR=f'"{sys.executable}" -c "{script}"'):
                with self.assertRaisesRegex(cfosr.ToolError, f"needs cfosr {cfosr.__version__}.*9.9.9"):
                    cfosr.Study(LINE)

    def test_a_tool_that_dies_gives_an_error(self):
        study = cfosr.Study(LINE, listen="127.0.0.1:0")
        threading.Timer(0.3, study._tool._process.kill).start()
        with self.assertRaisesRegex(cfosr.ToolError, "signal 9"):
            study.evaluate([{}])

    def test_no_tool_outlives_its_script_even_while_it_waits_for_workers(self):
        script = f"import cfosr; s = cfosr.Study({LINE!r}, listen='127.0.0.1:0')"
        script += "; print(s._tool._process.pid, flush=True); s.evaluate([{}])"
        for ending in (signal.SIGKILL, signal.SIGINT):
            python = self.start(sys.executable, "-c", script, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
            pid = int(python.stdout.readline())
            self.assertTrue(is_running(pid))
            python.send_signal(ending)
            self.until(lambda: not is_running(pid))

    def test_a_study_that_is_dropped_ends_its_tool(self):
        pid = cfosr.Study(LINE)._tool._process.pid
        self.assertFalse(is_running(pid))

    def test_a_forked_child_does_not_keep_the_tool_of_a_killed_parent(self):
        script = f"import cfosr, os, time; s = cfosr.Study({LINE!r}, out='run'); child = os.fork()"
        script += "; child and print(s._tool._process.pid, child, len(s.evaluate([{}])), flush=True); time.sleep(600)"
        python = self.start(sys.executable, "-W", "ignore", "-c", script, stdout=subprocess.PIPE)
        pid, child, rows = map(int, python.stdout.readline().split())
        self.addCleanup(os.kill, child, signal.SIGKILL)
        python.kill()
        self.until(lambda: not is_running(pid))
        self.assertEqual((True, 1), (is_running(child), rows))
        cfosr.Study(LINE, out="run").close()

    def test_a_second_study_in_one_folder_is_told_what_to_do(self):
        with cfosr.Study(LINE), self.assertRaisesRegex(cfosr.ToolError, r"close\(\).*out="):
            cfosr.Study(LINE)

    def test_a_path_is_a_value_and_a_name_that_is_not_utf8_is_refused(self):
        sieve = pathlib.Path("sieve.csv").absolute()
        sieve.write_text("from_mm,to_mm,mass_share\n0,50,0.5\n50,150,0.5\n")
        with cfosr.Study(pathlib.Path(LINE), settings={"flow.sieve": sieve}) as study:
            for name in (os.fsdecode(b"\xff.csv"), pathlib.Path(os.fsdecode(b"\xff.csv"))):
                with self.assertRaisesRegex(cfosr.InputError, "candidate 0: .*not UTF-8"):
                    study.evaluate([{"flow.sieve": name}])
            self.assertEqual(study.evaluate([{"flow.sieve": str(sieve)}]), study.evaluate([{"flow.sieve": sieve}]))
            with self.assertRaisesRegex(TypeError, "cannot be pickled"):
                pickle.dumps(study)
        with self.assertRaisesRegex(cfosr.InputError, "not UTF-8"):
            cfosr.Study(LINE, out=os.fsdecode(b"\xff"))

    def test_a_batch_can_begin_at_any_replication(self):
        with cfosr.Study(LINE, settings={"flow.duration_s": 30}) as study:
            self.assertEqual(study.evaluate([{}], 5)[3:], study.evaluate([{}], 2, first_replication=4))
            self.assertEqual(study.ceiling(replications=3)[2:], study.ceiling(first_replication=3))
            with self.assertRaisesRegex(cfosr.InputError, "first_replication"):
                study.evaluate([{}], first_replication=0)

    def test_a_search_on_the_runs_that_score_the_benchmark_is_warned_of(self):
        candidates = [{"rules": f"weighted:{step / 60}"} for step in range(60)]
        with cfosr.Study("benchmark/line-light-v1") as study:
            with warnings.catch_warnings():
                warnings.simplefilter("error", UserWarning)
                study.evaluate(candidates, first_replication=21)
                study.evaluate(candidates[:6], 20)
            with self.assertWarnsRegex(UserWarning, "another seed"):
                study.evaluate(candidates)
