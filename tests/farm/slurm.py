"""A private Slurm of one node, which listens only on this machine."""

import getpass
import os
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

CONFIG = """
ClusterName=scrim
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=5
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MaxArraySize=7
NodeName=only NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=only Default=YES State=UP
"""


def wait_until(is_ready: Callable[[], object], seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not is_ready():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.02)


def free_ports() -> list[int]:
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        return [a.getsockname()[1], b.getsockname()[1]]


@contextmanager
def running_slurm() -> Iterator[dict[str, str]]:
    """Gives the environment in which Slurm's commands reach it."""
    with TemporaryDirectory(prefix="scrim-slurm-") as name, ExitStack() as daemons:
        folder = Path(name)
        config = folder / "slurm.conf"
        host = socket.gethostname().split(".")[0]
        config.write_text(
            CONFIG.format(host=host, ports=free_ports(), user=getpass.getuser(), folder=folder)
        )
        path = os.environ["PATH"] + ":/usr/sbin"
        environment = os.environ | {"SLURM_CONF": str(config), "PATH": path}
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        log = daemons.enter_context((folder / "log").open("w"))

        def start(*words: str) -> None:
            daemon = subprocess.Popen(words, env=environment, stdout=log, stderr=log)
            daemons.enter_context(daemon)
            daemons.callback(daemon.terminate)

        def is_idle() -> bool:
            return (
                b"idle\n"
                in subprocess.run(["sinfo", "-ho%T"], env=environment, capture_output=True).stdout
            )

        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        try:
            start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
            wait_until((folder / "munge.socket").exists)
            start("slurmctld", "-D")
            start("slurmd", "-D", "-N", "only")
            wait_until(is_idle)
            yield environment
        except Exception:
            print((folder / "log").read_text())
            subprocess.run(["scancel", "--me"], env=environment)
            raise
