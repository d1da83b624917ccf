"""Teaches loopy's OpenCL target to call and define routines, and to treat a vector as a number."""

from typing import TypeVar

import loopy as lp
import numpy as np
import pymbolic.primitives as prim
from cgen import FunctionDeclaration, Value
from cgen.opencl import CLKernel, CLRequiredWorkGroupSize
from constantdict import constantdict
from loopy.codegen import CodeGenerationState
from loopy.target.c import FunctionDeclarationWrapper
from loopy.target.c.codegen.expression import CExpressionToCodeMapper
from loopy.target.opencl import ExpressionToOpenCLCExpressionMapper, OpenCLCASTBuilder, vec
from loopy.types import NumpyType
from pymbolic.mapper.stringifier import PREC_PRODUCT
from pymbolic.typing import Expression

from qbxgen.codegen.scalar import Kind

_Table = TypeVar("_Table")


def dtype_of(kind: Kind, lanes: int) -> NumpyType:
    if kind == Kind.INDEX:
        return NumpyType(np.dtype(np.int32))
    base = np.dtype(np.uint64 if kind == Kind.BITS else np.float64)
    return NumpyType(base if kind == Kind.UNIFORM or lanes == 1 else vec.types[base, lanes])


class _Function(lp.ScalarCallable):
    """A built-in with one result, or a routine that writes its results through pointers."""

    def with_types(self, arg_id_to_dtype: object, callables_table: _Table) -> tuple["_Function", _Table]:
        return self, callables_table

    def with_descrs(self, arg_id_to_descr: object, callables_table: _Table) -> tuple["_Function", _Table]:
        return self, callables_table

    def is_ready_for_codegen(self) -> bool:
        return True

    def emit_call(
        self, expression_to_code_mapper: "_Expressions", expression: prim.Call, target: lp.TargetBase
    ) -> prim.Call:
        operands = tuple(expression_to_code_mapper.rec(x, None) for x in expression.parameters)
        return prim.Call(prim.Variable(self.name_in_target), operands)

    def emit_call_insn(
        self, insn: lp.CallInstruction, target: lp.TargetBase, expression_to_code_mapper: "_Expressions"
    ) -> tuple[prim.Call, bool]:
        call = self.emit_call(expression_to_code_mapper, insn.expression, target)
        pointers = tuple(prim.Variable(f"&{x.name}") for x in insn.assignees)
        return prim.Call(call.function, call.parameters + pointers), False


class _Expressions(ExpressionToOpenCLCExpressionMapper):
    """Every constant arrives with its type and OpenCL widens scalars itself, so no type need be inferred."""

    def wrap_in_typecast(self, actual_type: NumpyType, needed_type: NumpyType, expr: Expression) -> Expression:
        return expr

    def rec(
        self, expr: Expression, type_context: str | None = None, needed_type: NumpyType | None = None
    ) -> Expression:
        return super().rec(expr, type_context, None)

    def map_constant(self, expr: Expression, type_context: str | None) -> Expression:
        if isinstance(expr, np.uint64):
            return prim.Variable(f"{int(expr):#x}ul")
        return float(expr) if isinstance(expr, float) else int(expr)

    def map_subscript(self, expr: Expression, type_context: str | None) -> Expression:
        """Every array has one axis of stride 1, so there is no index to simplify."""
        return prim.Subscript(expr.aggregate, self.rec(expr.index_tuple[0]))

    def map_quotient(self, expr: Expression, type_context: str | None) -> Expression:
        return prim.Quotient(self.rec(expr.numerator), self.rec(expr.denominator))

    def map_comparison(self, expr: Expression, type_context: str | None) -> Expression:
        return prim.Comparison(self.rec(expr.left), expr.operator, self.rec(expr.right))

    def map_if(self, expr: Expression, type_context: str | None) -> Expression:
        return prim.If(self.rec(expr.condition), self.rec(expr.then), self.rec(expr.else_))


class _Printer(CExpressionToCodeMapper):
    """Writes a − b, where loopy would write a + −1 * b."""

    def map_product(self, expr: Expression, enclosing_prec: int) -> str:
        factors = [x for x in expr.children if not (isinstance(x, int) and x == -1)]
        if len(factors) == len(expr.children):
            return super().map_product(expr, enclosing_prec)
        text = super().map_product(prim.Product(tuple(factors)), PREC_PRODUCT)
        sign = "-" * ((len(expr.children) - len(factors)) % 2)
        signed = f"{sign}({text})" if sign and text.startswith("-") else sign + text
        return self.parenthesize_if_needed(signed, enclosing_prec, PREC_PRODUCT)

    def map_sum(self, expr: Expression, enclosing_prec: int) -> str:
        return super().map_sum(expr, enclosing_prec).replace(" + -", " - ")


class _Builder(OpenCLCASTBuilder):
    @property
    def known_callables(self) -> dict[str, _Function]:
        return self.target.functions

    def preamble_generators(self) -> list[object]:
        return []

    def get_expression_to_c_expression_mapper(self, codegen_state: CodeGenerationState) -> _Expressions:
        return _Expressions(codegen_state)

    def get_c_expression_to_code_mapper(self) -> _Printer:
        return _Printer()

    def get_function_declaration(
        self, codegen_state: CodeGenerationState, codegen_result: object, schedule_index: int
    ) -> tuple[list[object], FunctionDeclarationWrapper]:
        """Lists every argument, used or not, so that all programs of one loop kernel are called alike."""
        kernel = codegen_state.kernel
        if self.target.routine:
            head = Value(f"static __attribute__(({self.target.routine})) void", kernel.name)
            arguments = [
                Value(self.target.dtype_to_typename(x.dtype), "*" * isinstance(x, lp.ArrayArg) + x.name)
                for x in kernel.args
            ]
            return [], FunctionDeclarationWrapper(FunctionDeclaration(head, arguments))
        arguments = [self.arg_to_cgen_declarator(kernel, x.name, is_written=x.is_output) for x in kernel.args]
        # The hint spares Intel's compiler its own attempt to vectorize, which is a fifth of its time.
        hint = f" __attribute__ ((vec_type_hint(double{self.target.lanes})))" * (self.target.lanes > 1)
        declaration = FunctionDeclaration(Value("void" + hint, kernel.name), arguments)
        group = kernel.get_grid_size_upper_bounds_as_exprs(codegen_state.callables_table)[1]
        return [], FunctionDeclarationWrapper(CLRequiredWorkGroupSize(group, CLKernel(declaration)))


class OpenCLWithRoutines(lp.OpenCLTarget):
    """`functions` maps each name to its result's type, or to None for a routine."""

    def __init__(self, functions: dict[str, NumpyType | None], lanes: int, routine: str) -> None:
        super().__init__()
        self.routine, self.lanes = routine, lanes
        outputs = {-i: dtype_of(Kind.LANES, lanes) for i in range(1, 5)}
        self.functions = {
            name: _Function(
                name,
                constantdict(outputs if dtype is None else {-1: dtype}),
                constantdict(),
                name_in_target={"spread": f"(double{lanes})", "pack": f"(double{lanes})"}.get(name, name),
            )
            for name, dtype in functions.items()
        }

    @staticmethod
    def spelling(op: str, lanes: int) -> str:
        return f"{op}{lanes}" if op.startswith("as_") and lanes > 1 else op

    def get_device_ast_builder(self) -> _Builder:
        return _Builder(self)
