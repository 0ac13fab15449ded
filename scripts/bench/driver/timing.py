"""The command line, the clock and the line of output of the peers that are written in Python."""
import sys
import time
from contextlib import contextmanager

seconds = {"assembly": 0.0, "solve": 0.0}


@contextmanager
def timed(phase):
    """Adds CPU time to a phase. On one thread that is never more than the wall time."""
    start = time.process_time()
    yield
    seconds[phase] += time.process_time() - start


def main(version, *workloads):
    """Runs `NAME ARGUMENT...`; a workload returns its number of unknowns and its L2 error."""
    name, *words = sys.argv[1:]
    if name == "version":
        print("version", version)
        return
    workload = {function.__name__: function for function in workloads}[name]
    dofs, error = workload(*(int(word) if word.isdigit() else word for word in words))
    print(f"dofs {dofs} assembly {seconds['assembly']:.6f} solve {seconds['solve']:.6f} L2 {error:.6e}")
