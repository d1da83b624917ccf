"""A fast direct solver for matrices of kernel values between points, in any dimension."""
