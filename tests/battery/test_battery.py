"""The whole battery as a study, a slice of it for CI, and the judge's own tests."""

import json
import warnings

import numpy as np
import pytest

import qbxgen as qbx
from battery import catalog, report
from battery.__main__ import main
from battery.draws import Draw
from battery.judge import examined, judged
from battery.mild import MILD
from battery.outputs import Output, Problem

SEED, HELD_OUT_SEED = 0, 1

# Each formulation at least once, with mild parameters: the family, and tol. None is the default.
SLICE = [
    ("two_spheres", 1e-4),  # values
    ("moving_ellipsoid", 1e-3),  # fluxes
    ("neck", 1e-2),  # mixed, with edges
    ("cooled_shell", 1e-3),  # Robin
    ("floating_sphere", 1e-3),
    ("coated_ball", 1e-3),  # materials
    ("soft_sphere", None),
    ("hard_sphere", 1e-3),
    ("impedance_sphere", 1e-3),
    ("penetrable_sphere", 1e-2),
    ("ellipsoid_in_flow", 1e-2),
    ("displaced_sphere", 1e-2),  # elasticity, with a material
    ("cantilever", 1e-2),  # elasticity, with edges
    ("box_in_waves", 1e-3),  # the default where there are edges
    ("graded_box", 1e-3),  # fluxes that are confirmed by name
    ("two_wires_field", 1e-5),
    ("heated_rectangle", 1e-5),
    ("cooled_rectangle", 1e-5),
    ("strips", 1e-4),
    ("layered_cable", 1e-5),
    ("soft_cylinder", 1e-5),
    ("hard_cylinder", 1e-5),
    ("impedance_cylinder", 1e-5),
    ("penetrable_cylinder", 1e-5),
    ("journal_bearing", 1e-4),
    ("pressed_ring", 1e-4),
]


def require_met(family, tol):
    record = judged(family, 0, SEED, MILD[family] | {"tol": tol})
    assert record["verdict"] == "met", report.line(record)


@pytest.mark.study
@pytest.mark.slice
@pytest.mark.parametrize(("family", "tol"), SLICE)
def test_slice(family, tol):
    require_met(family, tol)


@pytest.mark.study
@pytest.mark.parametrize("family", catalog.SPACE | catalog.PLANE)
def test_a_mild_problem_of_each_family(family):
    require_met(family, 1e-2)


@pytest.mark.study
@pytest.mark.parametrize(
    ("families", "count", "seed"),
    [
        pytest.param(catalog.SPACE, 300, SEED, id="space"),
        pytest.param(catalog.PLANE, 100, SEED, id="plane"),
        pytest.param(catalog.HELD_OUT, 100, HELD_OUT_SEED, id="held_out"),
    ],
)
def test_the_promise(families, count, seed):
    faults = report.faults([judged(family, index, seed) for family, index in catalog.first(count, families)])
    assert not faults, "\n".join(faults)


@pytest.mark.study
@pytest.mark.slice
def test_a_wall_within_a_material_scatters():
    record = judged("coated_sphere", 8, HELD_OUT_SEED)
    assert record["verdict"] == "met", report.line(record)


def pretended(error, in_solve=None, in_other_output=None):
    """A problem whose solve or whose first output may warn, and whose second output has this error."""

    def warn(message):
        if message:
            warnings.warn(message, qbx.AccuracyWarning, stacklevel=1)
        return 0.0

    asked = [Output("other", lambda _: warn(in_other_output)), Output("judged", lambda _: error)]
    return Problem(lambda tol: warn(in_solve), asked)


@pytest.mark.parametrize(
    ("problem", "verdict"),
    [
        (pretended(0.9e-3), "met"),
        (pretended(1.1e-3), "wrong"),
        (pretended(np.nan), "wrong"),
        (pretended(5.9e-3, "an error of about 2.0e-03, not tol=0.001"), "warned"),
        (pretended(6.1e-3, "an error of about 2.0e-03, not tol=0.001"), "understated"),
        (pretended(2e-3, "no figure"), "understated"),
        (pretended(2e-3, in_other_output="about 2e-03"), "wrong"),
    ],
)
def test_verdicts(problem, verdict):
    assert examined(problem, 1e-3)["verdict"] == verdict


def test_one_in_twenty_may_warn():
    quiet, warned = examined(pretended(0), 1e-3), examined(pretended(0, "about 2e-03"), 1e-3)
    assert not report.faults([warned] + 19 * [quiet])
    assert report.faults([warned] + 18 * [quiet])


def test_a_draw_depends_only_on_its_key():
    def gap(*key, given=None):
        draw = Draw(*key, dim=3, given=given)
        draw.decades("radius", 1, 1e3)
        return draw.decades("gap", 1e-3, 10)

    assert gap(0, "a", 0) == gap(0, "a", 0, given={"radius": 2})
    assert len({gap(0, "a", 0), gap(1, "a", 0), gap(0, "b", 0), gap(0, "a", 1)}) == 4


def test_the_runner_survives_a_crash_and_reports(tmp_path, capsys):
    stored, picture = tmp_path / "run.jsonl", tmp_path / "run.png"
    # A gap that is not a number spoils the first family; the second has no gap.
    assert main(["--only", "two_wires:0", "--only", "rectangle:0", "--set", "gap=none", "--out", str(stored)]) == 1
    first, second = (json.loads(text)["verdict"] for text in stored.read_text().splitlines())
    assert first == "crashed" and second != "crashed"
    capsys.readouterr()
    assert main(["--report", str(stored), "--plot", str(picture)]) == 1
    assert "two_wires:0" in capsys.readouterr().out and picture.read_bytes().startswith(b"\x89PNG")
