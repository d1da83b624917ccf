"""Two traces of no thickness on a board, in a shield: the even and odd impedances of a coupled microstrip."""

import numpy as np

import qbxgen as qbx
from qbxgen.curves import rectangle, segment

shield = rectangle((-5, 0), (5, 4)).named("ground")
traces = [segment((-1.75, 1), (-0.25, 1)).named("plus"), segment((0.25, 1), (1.75, 1)).named("minus")]
board = qbx.Material(rectangle((-5, 0), (5, 1)), coefficient=4.4)

C, empty = (qbx.capacitance([shield, *traces], materials=materials, tol=1e-6) for materials in ([board], []))
signs = np.array([1, -1])
even, odd = 376.730313 / np.sqrt((C[1, 1] + signs * C[1, 2]) * (empty[1, 1] + signs * empty[1, 2]))
print(f"even impedance {even:.3f} Ω, odd impedance {odd:.3f} Ω")

voltages = {"plus": 1, "minus": -1, "ground": 0}
u = qbx.solve(qbx.kernel("laplace"), [shield, *traces], "interior", dirichlet=voltages, materials=[board], tol=1e-4)
ax = u.plot()
ax.set_title(f"the odd mode, {odd:.1f} Ω; the even mode has {even:.1f} Ω")
ax.figure.savefig("microstrip.png")
