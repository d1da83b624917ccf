"""The loop kernels of an apply that hold no integrand. They are plain loop nests, which loopy tiles for a GPU."""

import loopy as lp
import numpy as np

from qbxgen.codegen.request import DENSE_PRODUCTS, ROWS_AT_ONCE, SPARSE_PRODUCTS, Request
from qbxgen.codegen.schedules import Schedule

_SPARSE_HEADING = """\
results (+)= A values, for a sparse A in blocks and several columns of values. Each work-item takes one result.

sizes        int[9]: the number of results; of columns; a block's height and width; the first of the values and
             the step between them, in doubles; the same for the results; and 1 to add to the results, or 0
starts       int[block rows + 1]: the first block of each row
places       int[blocks]: the column of each block, counted in blocks
entries      double[blocks][height][width], or [blocks][height][width][2] if all numbers are complex"""

_DENSE_HEADING = f"""\
Many small products. Each work-group multiplies {ROWS_AT_ONCE} rows of values by a strip of one matrix.

tasks        int[tile_count][{4 + 2 * ROWS_AT_ONCE}]: where the matrix's rows start in `offsets`, and how many there
             are; the same for the strip's columns; then where each row starts in `values`, and in `results`
offsets      int[]: the place of an entry in `entries` is the offset of its row plus that of its column"""


def _kernel(name: str, domains: list[str], body: str, integers: str, doubles: str) -> lp.TranslationUnit:
    def array(label: str, dtype: type) -> lp.ArrayArg:
        return lp.GlobalArg(label, dtype, shape=None, dim_tags="stride:1", is_output=label == "results")

    arguments = [*(array(x, np.int32) for x in integers.split()), *(array(x, np.float64) for x in doubles.split())]
    return lp.make_kernel(
        domains,
        body,
        [lp.ValueArg("tile_count", np.int32), *arguments, ...],
        name=name,
        target=lp.OpenCLTarget(),
        # Indices come from tables, which loopy cannot see into.
        options=lp.Options(enforce_array_accesses_within_bounds="no_check", enforce_variable_access_ordered="no_check"),
        assumptions="tile_count >= 1",
        lang_version=(2018, 2),
    )


def _sparse_product(schedule: Schedule, is_complex: bool) -> lp.TranslationUnit:
    terms = ["entries[entry]*values[value]"]
    if is_complex:
        terms = [
            "entries[2*entry]*values[value] - entries[2*entry + 1]*values[value + 1]",
            "entries[2*entry]*values[value + 1] + entries[2*entry + 1]*values[value]",
        ]

    def for_each_part(line: str) -> str:
        return "\n".join(line.format(part=part, term=term) for part, term in enumerate(terms))

    read = "<float64> total{part} = results[place + {part}] if sizes[8] > 0 and i < sizes[0] else 0"
    body = f"""
        for i
            <> own = i if i < sizes[0] else 0
            <> row = own // sizes[1]
            <> column = own - row*sizes[1]
            <> block_row = row // sizes[2]
            <> first = starts[block_row]
            <> stop = starts[block_row + 1]
            <> width = sizes[3]
            <> place = sizes[6] + own*sizes[7] {{id=place}}
            {for_each_part(read + " {{id=read{part}, dep=*place}}")}
            for block, j
                <> entry = (block*sizes[2] + row - block_row*sizes[2])*width + j
                <> value = sizes[4] + ((places[block]*width + j)*sizes[1] + column)*sizes[5]
                {for_each_part("total{part} = total{part} + {term} {{id=add{part}, dep=read{part}}}")}
            end
            if i < sizes[0]
                {for_each_part("results[place + {part}] = total{part} {{id=write{part}, dep=add*}}")}
            end
        end"""
    domains = [
        f"{{[i]: 0 <= i < {schedule.items}*tile_count}}",
        "{[block, j]: first <= block < stop and 0 <= j < width}",
    ]
    kernel = _kernel("sparse_product", domains, body, "sizes starts places", "entries values results")
    kernel = lp.add_nosync(kernel, "any", "id:read* or id:write*", "id:write*", force=True)  # each has its own results
    kernel = lp.split_iname(kernel, "i", schedule.items, outer_tag="g.0", inner_tag="l.0")
    return lp.prioritize_loops(kernel, "block,j")


def _dense_products(schedule: Schedule) -> lp.TranslationUnit:
    size = schedule.items
    body = f"""
        field(number) := tasks[{4 + 2 * ROWS_AT_ONCE}*task + number]
        value(r, m) := values[field(4 + r) + {size}*batch + m] if {size}*batch + m < field(1) else 0
        entry(m) := entries[strip + offsets[field(0) + (m if m < field(1) else 0)]]
        for task
            for column
                <int32> batches = (field(1) + {size - 1}) // {size}
                <> strip = offsets[field(2) + (column if column < field(3) else 0)]
                for row
                    <> total = sum((batch, k), value(row, k)*entry({size}*batch + k))
                    results[field({4 + ROWS_AT_ONCE} + row) + column] = total {{if=column < field(3)}}
                end
            end
        end"""
    tile = f"0 <= task < tile_count and 0 <= column, k < {size} and 0 <= row < {ROWS_AT_ONCE}"
    domains = [f"{{[task, column, row, k]: {tile}}}", "{[batch]: 0 <= batch < batches}"]
    kernel = _kernel(DENSE_PRODUCTS, domains, body, "tasks offsets", "entries values results")
    # The work-items fetch a batch of every row together, and each entry of the matrix then serves all rows.
    kernel = lp.precompute(
        kernel,
        "value",
        ["row", "k"],
        precompute_inames=["staged_row", "column"],
        precompute_outer_inames=frozenset({"task", "batch"}),
        temporary_name="staged",
        temporary_address_space=lp.AddressSpace.LOCAL,
        default_tag=None,
    )
    tags = {"task": "g.0", "column": "l.0", "staged_row": "unr", "row": "ilp"}
    return lp.prioritize_loops(lp.tag_inames(kernel, tags), "batch,k")


def algebra(request: Request) -> tuple[lp.TranslationUnit, str]:
    """The loop kernel and its heading."""
    if request.name == DENSE_PRODUCTS:
        return _dense_products(request.schedule), _DENSE_HEADING
    return _sparse_product(request.schedule, request.name == SPARSE_PRODUCTS[True]), _SPARSE_HEADING
