"""Each family is a function from a `Draw` to a `Problem`. It works in its own frame, which `draw.place` moves."""
