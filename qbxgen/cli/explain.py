"""`qbxgen explain`."""

from argparse import Namespace

from qbxgen.cli.kernels import layers_of, named_kernel, with_sample_values
from qbxgen.codegen.counting import operations_per_pair
from qbxgen.symbolic.explain import explain
from qbxgen.symbolic.integrand import Integrand


def run(arguments: Namespace) -> int:
    G = named_kernel(arguments.kernel, arguments.set)
    sample = with_sample_values(G)
    terms = {label: layers_of(sample, label) for label in ("S", "D", "S_x", "S_xy", "D_n")}
    counts = {label: operations_per_pair(Integrand.of(layers)).total() for label, layers in terms.items() if layers}
    print(explain(G, arguments.latex, counts))
    return 0
