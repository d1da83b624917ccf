"""One call of fmm2dpy, run by the Python of its own environment: peer_fmm.py IN.npz OUT.npz."""

import sys
import time

import fmm2dpy
import numpy as np

given = dict(np.load(sys.argv[1]))
k = float(given.pop("k"))
arguments = {name: np.asfortranarray(array.T) for name, array in given.items()}
arguments |= {"eps": 1e-10, "pgt": 1} if "targets" in given else {"eps": 1e-10, "pg": 1}
times = []
for _ in range(2):
    start = time.perf_counter()
    out = fmm2dpy.hfmm2d(zk=k, **arguments) if k else fmm2dpy.rfmm2d(**arguments)
    times.append(time.perf_counter() - start)
np.savez(sys.argv[2], seconds=min(times), values=out.pottarg if "targets" in given else out.pot)
