"""Meshes and CAD files."""

import platform

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from in_space import CORNERS, SQUARES, TRIANGLES, stl
from scipy.spatial import ConvexHull

import qbxgen as qbx

s, BRICK = qbx.surfaces, CORNERS * [1, 2, 3]


def rows(array, prefix=""):
    return "".join(f"{prefix}{' '.join(map(repr, row))}\n" for row in np.asarray(array).tolist())


def binary_stl(triangles):
    records = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = triangles
    return b"solid, although binary".ljust(80) + np.uint32(len(records)).tobytes() + records.tobytes()


PLY = "ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y\nproperty float z\nelement face 6\n"
FILES = {
    "text.stl": stl(BRICK[TRIANGLES]).encode(),
    "marked.STL": stl(BRICK[TRIANGLES]).upper().replace("\n", "\r\n").encode("utf-16"),
    "binary.stl": binary_stl(BRICK[TRIANGLES]),
    "squares.obj": (rows(BRICK, "v ") + rows(SQUARES - 8, "f ")).encode(),
    "squares.off": ("OFF\n# a brick\n8 6 0\n" + rows(BRICK) + rows(SQUARES, "4 ")).encode(),
    "squares.msh": (
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n"
        + "".join(f"{i + 1} {rows([x])}" for i, x in enumerate(BRICK))
        + "$EndNodes\n$Elements\n6\n"
        + rows([[i + 1, 3, 2, 1, 1, *(x + 1)] for i, x in enumerate(SQUARES)])
        + "$EndElements\n"
    ).encode(),
    "squares.ply": (
        PLY + "property list uchar int vertex_indices\nend_header\n" + rows(BRICK) + rows(SQUARES, "4 ")
    ).encode(),
}
FILES["marked.msh"] = FILES["squares.msh"].decode().replace("\n", "\r\n").encode("utf-16")


def read(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return s.read(folder / name)


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_brick(name, tmp_path):
    (brick,) = read(tmp_path, name, FILES[name])
    assert (len(brick.patches), brick.area, brick.volume) == pytest.approx((6, 22, 6))


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=30)
@given(
    st.floats(0, 1), st.sampled_from([b"", b"9", b"-", b"\n", b"e99", b"nan ", b"\0"]), st.sampled_from([1, 7, 10**6])
)
def test_a_damaged_file_is_read_or_refused(name, tmp_path_factory, place, inserted, removed):
    content, at = FILES[name], int(place * len(FILES[name]))
    try:
        surfaces = read(tmp_path_factory.mktemp("damaged"), name, content[:at] + inserted + content[at + removed :])
    except qbx.QbxError as error:
        assert name in str(error)
    else:
        assert all(x.volume > 0 for x in surfaces)


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([1, 1e-2]))
def test_a_jumbled_hull_keeps_its_area_and_volume(tmp_path_factory, seed, thickness):
    random = np.random.default_rng(seed)
    hull = ConvexHull(random.integers(0, 5, (40, 3)) * [1, 1, thickness])
    triangles = hull.points[random.permuted(hull.simplices, axis=1)]
    text = stl(triangles + 1e-14 * random.normal(size=triangles.shape))
    boundary = qbx.discretize(read(tmp_path_factory.mktemp("hull"), "hull.stl", text), 0.1, corner_size=1)
    assert boundary.weights.sum() == pytest.approx(hull.area)
    assert boundary.weights @ np.vecdot(boundary.points, boundary.normals) == pytest.approx(3 * hull.volume)


def test_groups_become_names_and_a_concave_polygon_is_kept(tmp_path):
    outline = [(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (2, 0)]
    walls = [[i + 1, (i + 1) % 6 + 1, (i + 1) % 6 + 7, i + 7] for i in range(6)]
    text = rows([(x, y, z) for z in (0, 1) for x, y in outline], "v ") + "g lid\nf 7/1/1 8/1/1 9/1/1 10//1 11 12\n"
    (prism,) = read(tmp_path, "l.obj", text + "g rest\nf 1 2 3 4 5 6\n" + rows(walls, "f "))
    boundary = qbx.discretize(prism, 0.1)
    assert (prism.names, prism.volume) == (("lid", "rest"), pytest.approx(3))
    assert boundary.weights[boundary.names == "lid"].sum() == pytest.approx(3)


def test_bodies_are_split_and_a_cavity_is_found(tmp_path):
    cubes = {"outer": 3 * CORNERS, "hole": 1 + CORNERS, "apart": 5 + CORNERS}
    surfaces = read(tmp_path, "three.stl", "".join(stl(x[TRIANGLES], name) for name, x in cubes.items()))
    boundary = qbx.discretize(surfaces, 0.1)
    assert [x.names for x in surfaces] == [(name,) for name in cubes]
    assert boundary.weights @ np.vecdot(boundary.points, boundary.normals) == pytest.approx(3 * 27)


def pierced():
    hull = ConvexHull(np.vstack([np.eye(3), -np.eye(3), 0.55 * (2 * CORNERS - 1)]))
    return np.vstack([[-3, 0.1, 0.2], hull.points[1:]])[hull.simplices]


@pytest.mark.parametrize(
    ("triangles", "message"),
    [
        (CORNERS[TRIANGLES[1:]], r"it is open: 3 edges .* at \(0, "),
        (np.vstack([CORNERS[TRIANGLES], np.add(CORNERS[TRIANGLES], [1, 1, 0])]), r"4 faces meet .* at \(1, 1, 0.5\)"),
        (np.vstack([CORNERS[TRIANGLES], CORNERS[TRIANGLES] + 0.5]), "touch or cross near"),
        (pierced(), "crosses or touches itself near"),
        (np.zeros((0, 3, 3)), "no faces"),
        (CORNERS[TRIANGLES] * np.nan, "NaN"),
    ],
)
def test_a_mesh_that_bounds_no_body_is_refused_with_the_place(triangles, message, tmp_path):
    with pytest.raises(qbx.QbxError, match=message):
        read(tmp_path, "bad.stl", stl(triangles))


def test_too_many_triangles_are_refused(tmp_path):
    with pytest.raises(qbx.QbxError, match="the limit is 200,000"):
        read(tmp_path, "large.stl", binary_stl(np.zeros((200_001, 3, 3))))


@pytest.fixture
def gmsh(require):
    if platform.machine() != "x86_64":
        pytest.skip("Gmsh has no wheel for this processor")
    try:
        import gmsh
    except (ImportError, OSError):
        require(False, "Gmsh")

    def write(path, build, dim=2, **options):
        gmsh.initialize(interruptible=False)
        for name, value in {"General.Terminal": 0, **{f"Mesh.{x}": y for x, y in options.items()}}.items():
            gmsh.option.setNumber(name, value)
        build(gmsh.model)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(dim)
        gmsh.write(str(path))
        gmsh.finalize()
        return s.read(path)

    return write


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"ElementOrder": 2}, 2e-3),
        ({"ElementOrder": 2, "dim": 3, "MshFileVersion": 2.2}, 2e-3),
        ({"ElementOrder": 5, "Binary": 1}, 1e-5),
        ({"ElementOrder": 3, "RecombineAll": 1}, 1e-3),
        ({"ElementOrder": 2, "RecombineAll": 1, "SecondOrderIncomplete": 1}, 1e-2),
    ],
)
def test_curved_elements_follow_a_torus(gmsh, options, error, tmp_path):
    (ring,) = gmsh(tmp_path / "ring.msh", lambda model: model.occ.addTorus(0, 0, 0, 2, 1), MeshSizeMax=0.7, **options)
    assert (ring.area, ring.volume) == pytest.approx((8 * np.pi**2, 4 * np.pi**2), rel=error)


def test_physical_groups_name_the_faces_of_a_volume(gmsh, tmp_path):
    def build(model):
        model.occ.addBox(0, 0, 0, 1, 2, 3)
        model.occ.synchronize()
        model.addPhysicalGroup(2, [6], name="lid")
        model.addPhysicalGroup(3, [1], name="brick")

    boundary = qbx.discretize(gmsh(tmp_path / "brick.msh", build, 3, MeshSizeMin=1), 0.1)
    assert (boundary.weights[boundary.names == "lid"].sum(), boundary.weights.sum()) == pytest.approx((2, 22))


def test_a_step_file_gives_the_capacitance_of_its_sphere(gmsh, tmp_path):
    ball = gmsh(tmp_path / "ball.step", lambda model: model.occ.addSphere(0, 0, 0, 2), 0)
    assert qbx.capacitance(ball)[0, 0] == pytest.approx(8 * np.pi, rel=1e-3)


def test_a_damaged_step_file_is_read_or_refused(gmsh, tmp_path, random):
    gmsh(path := tmp_path / "brick.step", lambda model: model.occ.addBox(0, 0, 0, 1, 2, 3), 0)
    content, refusals = path.read_bytes(), 0
    for at, removed in zip(random.integers(len(content), size=12), [1, 70, 10**6] * 4, strict=True):
        try:
            assert all(x.volume > 0 for x in read(tmp_path, "damaged.step", content[:at] + content[at + removed :]))
        except qbx.QbxError as error:
            refusals += "damaged.step" in str(error)
    assert refusals >= 4
