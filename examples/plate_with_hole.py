"""A plate with a hole is pulled at both ends. The stress gathers beside the hole."""

import qbxgen as qbx

plate = [qbx.curves.rectangle((-4, -2), (4, 2)), qbx.curves.circle(1).named("hole")]
pull = {"left": (-1, 0), "right": (1, 0), ("top", "bottom", "hole"): (0, 0)}
u = qbx.solve(qbx.kernel("elasticity", mu=1, nu=0.3), plate, "interior", neumann=pull, tol=1e-6)

concentration = u.stress([(0, 1)])[0, 0, 0]
print(f"the stress beside the hole is {concentration:.4f} times the pull")
u.plot(part="stress").figure.savefig("plate_with_hole.png")
