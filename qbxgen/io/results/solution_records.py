"""A solution as a JSON record that refers to arrays by name. What comes back is from a user's file, and is checked."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from qbxgen.errors import QbxError, require
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.geometry.surfaces import boundary_arrays
from qbxgen.io.kernels.kernel_records import Record, finite, from_pair, from_record, to_pair, to_record
from qbxgen.quadrature.options import SIDES
from qbxgen.solvers.ansatz import MONOMIALS
from qbxgen.solvers.domain import VOID, Domain, Region
from qbxgen.solvers.field import LAYERS, Density, Field
from qbxgen.solvers.incident import Incident, PlaneWave, PointSource, UniformField
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.solvers.totals import Totals, names_of
from qbxgen.support.arguments import as_choice, as_count, as_numbers, as_reals, as_tolerance
from qbxgen.symbolic.kernel import Kernel

_MAX_KERNELS = 64
_PREFIX = "boundary_"
Arrays = dict[str, np.ndarray]
Solved = TypeVar("Solved", bound=SolvedProblem)


def _kernels(records: list[list[Record]]) -> dict[int, Kernel]:
    require(len(records) <= _MAX_KERNELS, f"it has more than {_MAX_KERNELS} kernels")
    return dict(enumerate(map(from_record, records)))


def _size(value: float, name: str) -> float:
    """An error or a ratio of sizes."""
    is_valid = type(value) in (int, float) and 0 <= value < 1e308
    require(is_valid, f"its {name} is {value!r:.30}, not a finite number that is zero or more")
    return float(value)


class RecordWriter:
    def __init__(self, boundary: AnyBoundary) -> None:
        arrays = boundary.to_arrays() if isinstance(boundary, Boundary) else boundary_arrays.to_arrays(boundary)
        self.arrays = {_PREFIX + key: array for key, array in arrays.items()}
        self._numbers: dict[object, int] = {}
        self._kernels: list[Kernel] = []

    def _number_of(self, G: Kernel) -> int:
        if G.parts not in self._numbers:
            self._numbers[G.parts] = len(self._kernels)
            self._kernels.append(G)
        return self._numbers[G.parts]

    def _stored(self, name: str, value: np.ndarray | None) -> str | None:
        if value is not None:
            self.arrays[name] = np.asarray(value)
        return None if value is None else name

    def kernel_records(self) -> list[list[Record]]:
        try:
            _kernels(records := [to_record(G) for G in self._kernels])  # better to refuse now than on opening
        except QbxError as error:
            raise QbxError(f"the solution cannot be saved: {error}; simplify the kernel's formula") from None
        return records

    def record(self, u: SolvedProblem, i: int) -> Record:
        u._settle_totals()
        domain, wave = u._domain, u._incident
        return {
            "kernel": self._number_of(u.kernel),
            "region": u.region,
            "tol": u.tol,
            "iterations": int(u.iterations),
            "residual": float(u.residual),
            "error_estimate": float(u.error_estimate),
            "stress_error": u._stress_error,
            "far_error": u._far_error,
            "size": u._size,
            "density": self._stored(f"density_{i}", u.density),
            "incident": wave and _record_of(wave),
            "bodies": domain.bodies,
            "jumps": u._jumps,
            "materials": [{"kernel": self._number_of(m.G), "coefficient": to_pair(a)} for m, a in domain.regions],
            "filling": self._stored(f"filling_{i}", domain.filling),
            "walls": self._stored(f"walls_{i}", domain.is_wall.astype(np.uint8)),
            "edge_flux": self._stored(f"edge_flux_{i}", u._edge_flux),
            "totals": [self._totals(x, by_name, f"{i}_{by_name:d}") for by_name, x in u._known_totals.items()],
            "fields": [self._field(field, j, f"{i}_{j}") for j, field in u._fields.items()],
        }

    def _totals(self, totals: Totals, by_name: bool, label: str) -> Record:
        arrays = {key: self._stored(f"totals_{key}_{label}", array) for key, array in totals._asdict().items()}
        return {"by_name": by_name} | arrays

    def _field(self, field: Field, region: int, label: str) -> Record:
        return {
            "material": region,
            "kernel": self._number_of(field.G),
            "polynomial": self._stored(f"polynomial_{label}", field.polynomial),
            "offset": self._stored(f"offset_{label}", field.offset),
            "cancellation": field.cancellation,
            "layers": [
                {
                    "factors": {layer: to_pair(factor) for layer, factor in mix.items()},
                    "density": self._stored(f"layer_{label}_{k}", values),
                }
                for k, (mix, values) in enumerate(field.densities)
            ],
        }


class RecordReader:
    def __init__(self, header: Record, arrays: Arrays, version: int) -> None:
        self._version, self._unused, self._kernels = version, dict(arrays), _kernels(header["kernels"])
        own = {key.removeprefix(_PREFIX): array for key, array in arrays.items() if key.startswith(_PREFIX)}
        in_space = version > 2 and "roots" in own
        nodes = (
            len(own["roots"]) * own["order"].item() ** 2 if in_space else len(own["panel_starts"]) * own["nodes"].item()
        )
        require(len(arrays[header["solutions"][0]["density"]]) == nodes, "its density does not fit its boundary")
        self._boundary: AnyBoundary = boundary_arrays.from_arrays(own) if in_space else Boundary.from_arrays(own)
        require(all(G.dim == self._boundary.dim for G in self._kernels.values()), "its kernels do not fit its boundary")
        self._media = {i: Medium(G) for i, G in self._kernels.items()}
        require(len(np.unique(self._boundary.edge_index)) == len(self._boundary.atlas.names), "it lacks some edges")
        self._parts: dict[bytes, AnyBoundary] = {}

    def _array(self, name: str, *shapes: tuple[int, ...]) -> np.ndarray:
        require(name in self._unused, f"it lacks the array {name!r:.60}")
        array = as_numbers(np.array(self._unused.pop(name)), name)
        require(array.shape in shapes, f"{name} has the wrong shape")
        return array

    def _sizes(self, name: str, shape: tuple[int, ...]) -> np.ndarray:
        sizes = as_reals(self._array(name, shape), name)
        require((sizes >= 0).all(), f"{name} has a negative entry")
        return sizes

    def _optional(self, name: str | None, *shapes: tuple[int, ...]) -> np.ndarray | None:
        return None if name is None else self._array(name, *shapes)

    def solution(self, record: Record, kind: Callable[..., Solved], placement: dict[str, object]) -> Solved:
        medium, wave, count = self._media[record["kernel"]], record["incident"], len(self._boundary)
        region, (rows, cols) = as_choice(record["region"], "region", SIDES), medium.G.shape
        require(
            wave is None or "gradient" in wave or medium.wavenumber is not None, "its incident wave has no wavenumber"
        )
        domain, fields = (self._of_format_1 if self._version == 1 else self._of_format_2)(record, SIDES[region])
        require(sorted(fields) == domain.present and domain.medium is medium, "its fields are wrong")
        kernels = [field.G for field in fields.values()] + [m.G for m, _ in domain.regions]
        require(all(G.shape == (cols, rows) for G in kernels), "its kernels differ in shape")
        edge = partial(as_count, name="an edge", least=0, most=len(domain.is_wall) - 1)
        return kind(
            medium.G,
            region,
            as_tolerance(record["tol"]),
            self._boundary,
            self._array(record["density"], (count,), (count, cols), (count, 2 * cols)),
            as_count(record["iterations"], "iterations", 0, 2**31),
            _size(record["residual"], "residual"),
            _size(record["error_estimate"], "error_estimate"),
            domain,
            fields,
            self._optional(record.get("edge_flux"), (len(domain.is_wall), cols + 3 * (medium.G.dim == cols == 3))),
            None if wave is None else _wave(wave, medium.G.dim),
            placement,
            _size(record.get("stress_error", 0), "stress_error"),
            tuple((edge(first), edge(second)) for first, second in record.get("jumps", ())),
            _far_error=_size(record.get("far_error", 0), "far_error"),
            _size=_size(record.get("size", 0), "size"),
            _known_totals={x["by_name"]: self._totals(x, domain) for x in record.get("totals", ())},
        )

    def _totals(self, record: Record, domain: Domain) -> Totals:
        require(isinstance(record["by_name"], bool), "by_name of its totals is neither true nor false")
        count, dim = len(names_of(domain)) if record["by_name"] else domain.bodies, self._boundary.dim
        parts = 2 if dim == domain.components == 3 else 1
        return Totals(
            self._array(record["values"], (count, parts, domain.components)),
            as_reals(self._array(record["middles"], (count, dim)), record["middles"]),
            self._sizes(record["scales"], (count, parts)),
            self._sizes(record["errors"], (count, parts)),
        )

    def _of_format_2(self, record: Record, side: int) -> tuple[Domain, dict[int, Field]]:
        atlas, fields = self._boundary.atlas, {}
        regions = tuple(Region(self._media[x["kernel"]], from_pair(x["coefficient"])) for x in record["materials"])
        filling, walls = (
            self._array(record["filling"], atlas.enclosed.shape),
            self._array(record["walls"], atlas.names.shape),
        )
        require(np.isin(filling, np.arange(VOID, len(regions))).all(), "it names a material that it lacks")
        bodies = as_count(record["bodies"], "bodies", 0, len(atlas.curves))
        domain = Domain(atlas, regions, filling.astype(int), walls != 0, side, bodies)
        require(domain.is_live.any(axis=0).all(), "an edge borders no field")
        for entry in record["fields"]:
            region, G = as_count(entry["material"], "material", 0, len(regions) - 1), self._kernels[entry["kernel"]]
            if (key := (edges := domain.edges_of(region)).tobytes()) not in self._parts:
                self._parts[key] = self._boundary.part(edges)
            part, cols, densities = self._parts[key], G.shape[1], []
            for layer in entry["layers"]:
                mix = {as_choice(name, "a layer", LAYERS): from_pair(pair) for name, pair in layer["factors"].items()}
                require(mix, "a layer has no factors")
                densities.append(Density(mix, self._array(layer["density"], (len(part), cols))))
            polynomial = self._optional(entry["polynomial"], (MONOMIALS, cols))
            offset = self._optional(entry.get("offset"), (cols,))
            cancellation = _size(entry.get("cancellation", 1), "cancellation")
            fields[region] = Field(G, part, tuple(densities), polynomial, offset, max(cancellation, 1))
        return domain, fields

    def _of_format_1(self, record: Record, side: int) -> tuple[Domain, dict[int, Field]]:
        """It has one field on all curves, and a second inside penetrable obstacles."""
        entries, fields = record["fields"], {}
        require(0 < len(entries) <= 1 + bool(record["incident"]), "its fields are wrong")
        for region, entry in enumerate(entries):
            full = len(self._boundary), (G := self._kernels[entry["kernel"]]).shape[1]
            double = self._optional(entry["double"], full)
            single = self._optional(entry["single"], full, full if double is None else ())
            densities = [Density({name: 1}, x) for name, x in zip("SD", (single, double), strict=True) if x is not None]
            if double is not None and single is not None and not single.ndim:
                densities = [Density({"D": 1, "S": single.item()}, double)]
            require(densities, "a field has no density")
            constant = self._optional(entry["constant"], full[1:])
            polynomial = None if constant is None else np.outer(np.arange(MONOMIALS) == 0, constant)
            fields[region] = Field(G, self._boundary, tuple(densities), polynomial)
        inside = self._media[entries[1]["kernel"]] if len(entries) > 1 else None
        return Domain.of_atlas(self._boundary.atlas, side, self._media[record["kernel"]], inside), fields


def _record_of(wave: Incident) -> Record:
    if isinstance(wave, UniformField):
        return {"gradient": list(wave.gradient)}
    place: Record = {"angle": wave.angle} if isinstance(wave, PlaneWave) else {"position": list(wave.position)}
    place |= {"direction": list(wave.direction)} if isinstance(wave, PlaneWave) and wave.direction else {}
    return {**place, "amplitude": to_pair(wave.amplitude)}


def _wave(record: Record, dim: int) -> Incident:
    def vector(name: str) -> tuple[float, ...]:
        require(len(record[name]) == dim, f"the {name} of its incident field is wrong")
        return tuple(map(finite, record[name]))

    if "gradient" in record:
        return UniformField(vector("gradient"))
    amplitude = from_pair(record["amplitude"])
    if "angle" in record:
        return PlaneWave(finite(record["angle"]), amplitude, vector("direction") if "direction" in record else None)
    return PointSource(vector("position"), amplitude)
