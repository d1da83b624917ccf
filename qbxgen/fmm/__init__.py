"""A fast multipole method in the plane that needs nothing of a kernel but its values."""
