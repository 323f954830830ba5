"""Trials give the same results on any executor, and resume safely."""

import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

import refguide
from refguide import RefguideError
from refguide.studies import checkpoints, reproduce
from refguide.studies.checkpoints import Checkpoints
from refguide.studies.trials import Experiment, Runner

PERFORMED = []


def draw(trial, scale):
    PERFORMED.append(trial.number)
    return {"value": scale * trial.random.random()}


def run(folder=None, count=6, scale=1, stream="s", say=print, **runner):
    """The records, and the numbers of the trials that had to be performed."""
    PERFORMED.clear()
    saved = Checkpoints(folder, say) if folder else None
    experiment = Experiment(stream, count, draw, (scale,))
    return Runner(checkpoints=saved, **runner).run({"e": experiment})["e"], list(PERFORMED)


def test_each_trial_has_its_own_random_numbers():
    records = [*run()[0], *run(seed=1)[0], *run(stream="t")[0]]
    assert len({record["value"] for record in records}) == 18
    assert run(count=1000)[0][:6] == records[:6]


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_changes_no_result(pool):
    with pool(2) as executor:
        assert run(count=600, executor=executor)[0] == run(count=600)[0]


def test_a_study_runs_on_dask():
    distributed = pytest.importorskip("dask.distributed")
    cluster = distributed.LocalCluster(
        n_workers=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # its health pages: any free port
    )
    with cluster, distributed.Client(cluster) as client:
        on_dask = reproduce("figure-6", trials=5, executor=client.get_executor())
    assert str(on_dask) == str(reproduce("figure-6", trials=5))


def test_an_interrupted_run_resumes(tmp_path):
    def interrupt(done, total):
        if done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, progress=interrupt)
    seen, notes = [], []
    resumed = run(tmp_path, progress=lambda *counts: seen.append(counts), say=notes.append)
    assert resumed == (run()[0], [4, 5])
    assert seen == [(4, 6), (5, 6), (6, 6)]
    assert notes == [f"resuming from the trials saved in {tmp_path}"]


def test_a_shorter_run_uses_only_its_own_trials(tmp_path):
    run(tmp_path)
    assert run(tmp_path, count=3) == (run(count=3)[0], [])


@pytest.mark.parametrize("change", [{"seed": 1}, {"scale": 2}, {"stream": "t"}])
def test_other_settings_share_no_trial(tmp_path, change):
    run(tmp_path)
    assert run(tmp_path, **change) == run(**change)


def test_another_version_of_the_code_shares_no_trial(tmp_path, monkeypatch):
    run(tmp_path)
    monkeypatch.setattr(checkpoints, "code_version", lambda: "another")
    assert run(tmp_path) == run()


def test_any_edit_of_the_source_is_another_version(tmp_path):
    package = Path(refguide.__file__).parent
    shutil.copytree(package, tmp_path / "refguide")
    shutil.copytree(package.parent / "fixtures", tmp_path / "fixtures")
    program = """
from pathlib import Path
from refguide.studies.checkpoints import code_version
for edited in ("refguide/algorithm/pruning.py", "fixtures/concrete.csv"):
    before = code_version.__wrapped__()
    assert code_version.__wrapped__() == before
    with Path(edited).open("a") as file:
        file.write(" ")
    assert code_version.__wrapped__() != before
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    ("damage", "redone"),
    [
        (lambda content: content[:-9], [5]),
        (lambda content: content + b"\0\xff\n\0", [5]),
        (lambda content: content.replace(b'[[2, {"value": 0', b'[[2, {"value": 9'), [2]),
        (lambda content: b"", [0, 1, 2, 3, 4, 5]),
    ],
    ids=["cut short", "rubbish", "altered", "empty"],
)
def test_a_damaged_record_is_run_again(tmp_path, damage, redone):
    records, _ = run(tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert run(tmp_path) == (records, redone)
    assert run(tmp_path) == (records, [])


def test_a_run_that_cannot_save_says_so_once_and_finishes(tmp_path):
    (tmp_path / "file").touch()
    notes = []
    assert run(tmp_path / "file" / "folder", say=notes.append) == run()
    assert len(notes) == 1
    assert "cannot resume" in notes[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"trials": 2.5}, "trials must be"),
        ({"trials": True}, "trials must be"),
        ({"seed": "1"}, "seed must be"),
        ({"executor": 4}, "executor must be"),
        ({"progress": 4}, "progress must be"),
        ({"checkpoints": 4}, "checkpoints must be"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(RefguideError, match=message):
        reproduce("figure-5", **arguments)
