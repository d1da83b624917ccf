"""The families by name, and how often each is drawn."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from battery import held_out
from battery.families import beams, boxes, ellipsoids, layers, pairs, prisms, revolution, solids, waves


class Family(NamedTuple):
    pose: Callable
    dim: int
    weight: float


def in_space(pose, weight, **fixed):
    return Family(partial(pose, **fixed), 3, weight)


def in_plane(pose, weight, **fixed):
    return Family(partial(pose, **fixed), 2, weight)


SPACE = {
    "two_spheres": in_space(pairs.capacitance_side_by_side, 6),
    "two_spheres_field": in_space(pairs.voltages_on_spheres, 6),
    "floating_sphere": in_space(pairs.floating_sphere, 3),
    "eccentric_spheres": in_space(pairs.capacitance_nested, 4),
    "eccentric_spheres_field": in_space(pairs.voltage_nested, 4),
    "ball_by_dielectric": in_space(pairs.ball_by_dielectric, 3),
    "ball_over_block": in_space(revolution.ball_over_block, 3),
    "ball_over_substrate": in_space(revolution.ball_over_substrate, 1),
    "ball_in_ring": in_space(revolution.ball_in_ring, 2),
    "ellipsoid": in_space(ellipsoids.conductor, 6),
    "moving_ellipsoid": in_space(ellipsoids.moving, 3),
    "ellipsoid_in_field": in_space(ellipsoids.in_uniform_field, 5),
    "coated_ball": in_space(layers.coated_conductor, 5),
    "shell_in_field": in_space(layers.shell_in_field, 2),
    "cooled_shell": in_space(layers.cooled_wall, 4),
    "reacting_ball": in_space(layers.reacting_ball, 2),
    "neck": in_space(prisms.neck, 2),
    "bend": in_space(prisms.bend, 1.5),
    "electrode": in_space(prisms.electrode, 1.5),
    "slab": in_space(boxes.slab, 3),
    "cooled_bar": in_space(boxes.cooled_bar, 2),
    "graded_box": in_space(boxes.graded_walls, 2),
    "heated_box": in_space(boxes.heated_corner, 1.5),
    "lid": in_space(boxes.lid, 1.5),
    "cube": in_space(boxes.cube, 1),
    "soft_sphere": in_space(waves.ball_in_plane_wave, 3, kind="soft"),
    "hard_sphere": in_space(waves.ball_in_plane_wave, 3, kind="hard"),
    "impedance_sphere": in_space(waves.ball_in_plane_wave, 2, kind="impedance"),
    "penetrable_sphere": in_space(waves.ball_in_plane_wave, 2, kind="penetrable"),
    "source_by_sphere": in_space(waves.source_by_ball, 2),
    "cavity": in_space(waves.cavity, 2),
    "box_in_waves": in_space(waves.box_in_plane_waves, 1),
    "ellipsoid_in_flow": in_space(ellipsoids.in_flow, 2),
    "spheres_in_flow": in_space(pairs.spheres_in_flow, 1.5),
    "sphere_in_vessel": in_space(pairs.sphere_in_vessel, 1),
    "towed_sphere": in_space(solids.displaced, 1, physics="stokes"),
    "spun_sphere": in_space(solids.turned, 1, physics="stokes"),
    "drop_in_shell": in_space(solids.drop_in_shell, 0.5),
    "reciprocal_drags": in_space(ellipsoids.reciprocal_drags, 0.5),
    "pressed_shell": in_space(solids.pressed, 1.5),
    "displaced_sphere": in_space(solids.displaced, 1, physics="elasticity"),
    "twisted_sphere": in_space(solids.turned, 1, physics="elasticity"),
    "cantilever": in_space(beams.cantilever, 0.75),
    "bar_between_clamps": in_space(beams.bar_between_clamps, 0.25),
}

PLANE = {
    "two_wires": in_plane(pairs.capacitance_side_by_side, 2),
    "two_wires_field": in_plane(pairs.voltage_between_wires, 2),
    "eccentric_cable": in_plane(pairs.capacitance_nested, 1),
    "eccentric_cable_field": in_plane(pairs.voltage_nested, 1),
    "layered_cable": in_plane(layers.coated_conductor, 2),
    "tube_in_field": in_plane(layers.shell_in_field, 1),
    "cooled_pipe": in_plane(layers.cooled_wall, 2),
    "rectangle": in_plane(boxes.slab, 1),
    "cooled_rectangle": in_plane(boxes.cooled_bar, 1),
    "graded_rectangle": in_plane(boxes.graded_walls, 1),
    "heated_rectangle": in_plane(boxes.heated_corner, 1),
    "thin_triangle": in_plane(boxes.thin_triangle, 2),
    "strips": in_plane(boxes.strips, 2),
    "soft_cylinder": in_plane(waves.ball_in_plane_wave, 1, kind="soft"),
    "hard_cylinder": in_plane(waves.ball_in_plane_wave, 1, kind="hard"),
    "impedance_cylinder": in_plane(waves.ball_in_plane_wave, 1, kind="impedance"),
    "penetrable_cylinder": in_plane(waves.ball_in_plane_wave, 1, kind="penetrable"),
    "source_by_cylinder": in_plane(waves.source_by_ball, 1),
    "journal_bearing": in_plane(pairs.journal_bearing, 1.5),
    "couette_flow": in_plane(solids.turned, 1, physics="stokes"),
    "pressed_ring": in_plane(solids.pressed, 1.5),
    "twisted_bush": in_plane(solids.turned, 1, physics="elasticity"),
}

HELD_OUT = {
    "disc_capacitor": in_space(held_out.disc_capacitor, 1),
    "ball_in_dielectric_ring": in_space(held_out.ball_in_dielectric_ring, 1),
    "ball_nearing_ball": in_space(held_out.ball_nearing_ball, 1),
    "cooling_fin": in_space(held_out.cooling_fin, 1),
    "slotted_bar": in_space(held_out.slotted_bar, 1),
    "coated_sphere": in_space(held_out.coated_scatterer, 1),
    "coated_cylinder": in_plane(held_out.coated_scatterer, 1),
}

FAMILIES = SPACE | PLANE | HELD_OUT


def first(count, families):
    """(name, index) of so many problems. The families take turns by weight, so a longer list begins with a shorter."""
    turns = [((index + 0.5) / own.weight, name, index) for name, own in families.items() for index in range(count)]
    return [(name, index) for _, name, index in sorted(turns)[:count]]
