"""Series, closed forms and solutions in the plane, each in the frame and the units of its bodies."""
