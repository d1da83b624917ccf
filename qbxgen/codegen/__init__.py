"""From an integrand to OpenCL text, through loopy."""
