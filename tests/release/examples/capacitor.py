"""A wire off the centre of its shield: the capacitance per unit length, and the equipotentials."""

import qbxgen as qbx

shield, wire = qbx.curves.circle(radius=1), qbx.curves.circle(radius=0.25, center=(0.45, 0))
C = qbx.capacitance([shield, wire])
print(f"capacitance {C[1, 1] * 8.8541878:.4f} pF/m")

u = qbx.solve(qbx.kernel("laplace"), [shield, wire], region="interior", dirichlet=[0, 1])
u.plot().figure.savefig("capacitor.png")
