"""A fast multipole method in the plane and in space that needs nothing of a kernel but its values."""
