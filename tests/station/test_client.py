"""Our own MMS client, which the demo and the latency tester use."""

import os
import subprocess
import sys

from tests.ied import bay
from tests.support import program

# Holds the first caller of connect() at its next unlock, until the library's own thread has associated.
HOLD_UP = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>
static __thread int armed;
static int connections;
int connect(int fd, const void *address, unsigned length) {
    armed = !connections++;
    return ((int (*)(int, const void *, unsigned))dlsym(RTLD_NEXT, "connect"))(fd, address, length);
}
int sem_post(void *semaphore) {
    int result = ((int (*)(void *))dlsym(RTLD_NEXT, "sem_post"))(semaphore);
    if (armed) {
        armed = 0;
        fputs("held up", stderr);
        sleep(1);
    }
    return result;
}
"""
READ = """
import sys
from vied.station.mms.client import read_value
print(read_value("127.0.0.1", int(sys.argv[1]), "VIEDPROT/PTRC1.Tr.general", "ST"))
"""


def test_a_client_that_is_held_up_while_it_connects_still_reads(virtual, start, tmp_path):
    shim = tmp_path / "hold_up.so"
    subprocess.run(
        [program("gcc"), "-shared", "-fPIC", "-xc", "-", "-o", shim], input=HOLD_UP, text=True, check=True
    )
    ied = start("vied", "run", bay.configure(tmp_path).path, "--interface", virtual.far, "--mms-port", 0)
    port = ied.wait_for("ready").split("port ")[1]
    client = start(sys.executable, "-c", READ, port, env={**os.environ, "LD_PRELOAD": str(shim)})
    assert (client.wait(), client.stdout, client.stderr) == (0, "False\n", "held up")
