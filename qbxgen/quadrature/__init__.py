"""QBX and plain quadrature of layer potentials."""
