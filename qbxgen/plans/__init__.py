"""Plans: quadrature and fast sums put together, made once and applied many times."""
