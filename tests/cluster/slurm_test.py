"""A real one-node SLURM, in a private folder and a network namespace with only loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from counted import blurred_town
from program import (
    CHAPTER,
    ENVIRONMENT,
    JOBS,
    LOOPBACK_UP,
    PROGRAM,
    all_exports,
    code_blocks,
    export,
    require_system,
    shared,
    slow,
    started,
    succeeds,
    tasks_done,
    thorough,
    wait_until,
    write_study,
)

pytestmark = thorough
CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MailProg=/bin/true
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 State=UNKNOWN
PartitionName=main Nodes=ALL Default=YES State=UP
"""


@pytest.fixture(scope="module")
def slurm():
    tools = ("slurmctld", "slurmd", "munged", "sbatch")
    require_system(
        os.geteuid() == 0
        and succeeds("unshare", "--net", "true")
        and all(shutil.which(tool, path=ENVIRONMENT["PATH"]) for tool in tools),
        "root, namespaces and 'scripts/install-dependencies slurm'",
    )
    with ExitStack() as stack:
        folder = Path(
            stack.enter_context(tempfile.TemporaryDirectory())
        )  # A socket needs a short path.
        folder.chmod(0o755)
        # A requeued job waits for its old credential to expire, which takes two minutes by default.
        configuration = CONFIGURATION.replace("munge.socket", "munge.socket,cred_expire=10")
        (folder / "slurm.conf").write_text(
            configuration.format(host=socket.gethostname().split(".")[0], folder=folder)
        )
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        env = {
            "SLURM_CONF": str(folder / "slurm.conf"),
            "TOLLSWEEP": str(PROGRAM),
            "OMPI_MCA_oob_tcp_if_include": "lo",
            "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_btl": "self,vader",
        }
        holder = stack.enter_context(
            started(
                "unshare",
                "--net",
                "sh",
                "-c",
                LOOPBACK_UP + " && echo up && exec sleep 1200",
                stdout=subprocess.PIPE,
            )
        )
        assert holder.stdout.readline() == "up\n"
        inside = ["nsenter", f"--target={holder.pid}", "--net"]

        def daemon(*command):
            stack.enter_context(started(*inside, *command, env=env, stderr=subprocess.DEVNULL))

        def call(*command, cwd=None, timeout=120, **more):
            return subprocess.run(
                [*inside, *map(str, command)],
                env={**ENVIRONMENT, **env, **more},
                capture_output=True,
                text=True,
                cwd=cwd,
                timeout=timeout,
            ).stdout.strip()

        daemon(
            "munged",
            "--foreground",
            "--force",
            *(
                f"--{flag}={folder}/munge.{name}"
                for flag, name in (
                    ("socket", "socket"),
                    ("key-file", "key"),
                    ("pid-file", "pid"),
                    ("seed-file", "seed"),
                )
            ),
        )
        wait_until((folder / "munge.socket").exists)
        daemon("slurmctld", "-D")
        daemon("slurmd", "-D")
        wait_until(lambda: call("sinfo", "--noheader", "--format=%T") == "idle")
        yield call
        call("scancel", "--me")
        wait_until(lambda: not call("squeue", "--noheader"))


def submit(slurm, study, folder, *flags, asking=("--ntasks=3",), **env):
    script = [JOBS / "study.sbatch", study, "a.h5", *flags]
    return slurm("sbatch", "--parsable", *asking, *script, cwd=folder, **env)


def ending(slurm, job, folder):
    wait_until(lambda: not slurm("squeue", "--noheader", "--job", job), 400)
    return slurm("scontrol", "show", "job", job), (folder / f"slurm-{job}.out").read_text()


@pytest.mark.parametrize("launcher", ["mpirun", "srun"])
def test_sbatch_runs_table_3_on_3_ranks(slurm, tmp_path, launcher):
    job = submit(slurm, JOBS / "table3.yaml", tmp_path, TOLLSWEEP_LAUNCHER=launcher)
    record, log = ending(slurm, job, tmp_path)
    assert "JobState=COMPLETED" in record and "on 3 ranks" in log, log
    assert len(export(tmp_path / "a.h5", "optima")) == 54


def test_sbatch_calibrates(slurm, tmp_path):
    study, _ = blurred_town(tmp_path, calibrate={"doubt": 0.2})
    slurm("sbatch", "--wait", "-n2", JOBS / "study.sbatch", "calibrate", study, cwd=tmp_path)
    assert "fitted: fitted" in (tmp_path / "calibrated/study.yaml").read_text()


def test_a_signalled_job_is_requeued_and_finishes(slurm, lasting_study, tmp_path):
    job = submit(slurm, lasting_study.path, tmp_path)
    wait_until(lambda: tasks_done(tmp_path / "a.h5"))
    slurm("scancel", "--batch", "--signal=USR1", job)
    record, log = ending(slurm, job, tmp_path)
    assert (
        "JobState=COMPLETED" in record and "Restarts=1" in record and "resuming after" in log
    ), log
    assert all_exports(tmp_path / "a.h5") == lasting_study.exports


def test_a_rank_that_dies_before_it_starts_mpi_ends_in_a_requeue(slurm, tmp_path):
    program = tmp_path / "program"
    program.write_text(
        '#!/bin/sh\n[ "$OMPI_COMM_WORLD_RANK" = 1 ] && mkdir died 2>/dev/null && kill -9 $$\n'
        f'exec {PROGRAM} "$@"\n'
    )
    program.chmod(0o755)
    flags = ("--worker-timeout", 2)
    job = submit(slurm, JOBS / "table1.yaml", tmp_path, *flags, TOLLSWEEP=str(program))
    record, log = ending(slurm, job, tmp_path)
    assert "JobState=COMPLETED" in record and "Restarts=1" in record, log
    assert "have not started MPI" in log


def test_a_study_that_cannot_resume_a_complete_store_fails_the_job(slurm, solve, tmp_path):
    solve(alpha=1).rename(tmp_path / "a.h5")
    job = submit(slurm, write_study(tmp_path / "other.yaml", alpha=2), tmp_path)
    record, log = ending(slurm, job, tmp_path)
    assert "ExitCode=2:0" in record and "alpha 1 was removed" in log


def test_the_ranks_are_those_that_sbatch_was_asked_for(slurm, tmp_path):
    job = submit(slurm, JOBS / "table1.yaml", tmp_path, asking=("--nodes=1", "--ntasks-per-node=4"))
    assert "on 4 ranks" in ending(slurm, job, tmp_path)[1]


@pytest.mark.parametrize("launcher", ["mpirun", "srun"])
def test_a_rank_has_a_thread_for_each_cpu_of_its_task(slurm, tmp_path, launcher):
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs two cores")
    asking = ("--ntasks=1", "--cpus-per-task=2")
    job = submit(slurm, JOBS / "table1.yaml", tmp_path, asking=asking, TOLLSWEEP_LAUNCHER=launcher)
    record, log = ending(slurm, job, tmp_path)
    assert "JobState=COMPLETED" in record and "on 1 rank with 2 threads" in log, log


def test_a_task_that_fails_again_is_no_progress(slurm, tmp_path):
    (tmp_path / "captive.csv").write_text("origin,destination,trips\n1,2,100\n")
    study = write_study(
        tmp_path / "a.yaml",
        {**CHAPTER, "demand": "captive.csv"},
        alpha=0,
        schemes=[
            {"name": "absurd", "tolls": {4: 1e308}},
            {"name": "long", "links": [4], "profile": {"from": 0, "to": 1, "points": 10**7}},
        ],
    )
    # This launcher makes the store grow with nothing solved, as a task that fails again does.
    launcher = tmp_path / "bin/mpirun"
    launcher.parent.mkdir()
    launcher.write_text("#!/bin/sh\nprintf x >>a.h5\n")
    launcher.chmod(0o755)
    subprocess.run([PROGRAM, "run", study, "--time-limit", "0.1"], cwd=tmp_path, env=ENVIRONMENT)
    path = f"{launcher.parent}:{ENVIRONMENT['PATH']}"
    record, log = ending(
        slurm, submit(slurm, study, tmp_path, PATH=path, TOLLSWEEP_RETRIES="1"), tmp_path
    )
    assert "ExitCode=1:0" in record and "Restarts=0" in record and "finished no task" in log, log


def test_the_last_element_of_an_array_requeues_itself_alone(slurm, tmp_path):
    """Its step dies before a store exists, while its sibling is still at work."""
    launcher = tmp_path / "bin/mpirun"
    launcher.parent.mkdir()
    launcher.write_text("#!/bin/sh\necho $SLURM_NO_KILL\n[ $SLURM_ARRAY_TASK_ID = 2 ] || sleep 60")
    launcher.chmod(0o755)
    path = f"{launcher.parent}:{ENVIRONMENT['PATH']}"
    job = submit(slurm, JOBS / "table1.yaml", tmp_path, asking=("--array=1-2",), PATH=path)
    wait_until(lambda: "Restarts=1" in slurm("scontrol", "show", "job", f"{job}_2"))
    sibling = slurm("scontrol", "show", "job", f"{job}_1")
    slurm("scancel", job)
    assert "JobState=RUNNING" in sibling and "Restarts=0" in sibling
    assert (tmp_path / f"slurm-{job}_2.out").read_text().startswith("set\n")


@slow
def test_the_tutorial_works_as_written(slurm, tmp_path):
    """Its downloads are stood in for by copies."""
    steps = code_blocks("docs/tutorial.md", "sh")
    (tmp_path / "build").symlink_to(PROGRAM.parent)
    download = 'curl() { cp "$DATA/${2##*/}" .; }\n'
    said = slurm(
        "bash",
        "-ec",
        "exec 2>&1\n" + download + "".join(steps),
        cwd=tmp_path,
        timeout=1800,
        DATA=shared("public/tntp"),
    )
    assert "It is adopted, at alpha 0.04" in said and "cordon.h5: complete" in said, said
    page = (tmp_path / "results/chicago/report/index.html").read_text()
    assert "commuters lose" in page
    assert "(P10 to P90), with a loss in none of the 32 samples" in page
    assert "Moving the line gains" in (tmp_path / "results/chicago/line/index.html").read_text()
