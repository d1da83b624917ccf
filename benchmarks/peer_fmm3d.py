"""One call of fmm3dpy, run by the Python of its own environment: peer_fmm3d.py IN.npz OUT.npz."""

import sys
import time

import fmm3dpy
import numpy as np

given = np.load(sys.argv[1])
name, points, strengths = str(given["name"]), np.asfortranarray(given["points"].T), given["strengths"].T
common, start = {"eps": float(given["tol"]), "sources": points}, time.perf_counter()
if name == "stokes3d":
    values = fmm3dpy.stfmm3d(**common, stoklet=strengths, ifppreg=1).pot.reshape(3, -1).T
else:
    common |= {"charges": strengths[0], "dipvec": strengths * points, "pg": 1}  # the points are their own normals
    values = (fmm3dpy.lfmm3d(**common) if name == "laplace3d" else fmm3dpy.hfmm3d(zk=10, **common)).pot[:, None]
np.savez(sys.argv[2], seconds=time.perf_counter() - start, values=values)
