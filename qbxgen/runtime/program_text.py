"""Finds OpenCL text: shipped in `generated/`, else in the cache, else from the generator."""

import json
import logging
import re
from contextlib import suppress
from functools import cache

from qbxgen.codegen.request import Request
from qbxgen.support.cache import cached_text
from qbxgen.support.files import shipped

log = logging.getLogger(__name__)

INDEX = "index.json"
_INCLUDE = re.compile(r'^#include "(\w+)\.x(\d+)\.cl"\n', re.MULTILINE)


@cache
def _shipped_index() -> dict[str, str]:
    with suppress(OSError, ValueError):
        return json.loads((shipped("generated") / INDEX).read_text())
    return {}


def text_of(request: Request) -> str:
    signature = request.signature
    with suppress(KeyError, OSError):
        return (shipped("generated") / _shipped_index()[signature]).read_text(encoding="utf-8")

    def generated() -> str:
        from qbxgen.codegen.driver import generate

        log.info("generating %s", request.file_name)
        return generate(request)

    return cached_text(f"{signature}.cl", generated)


def whole_text(text: str) -> str:
    """A program with each library routine written in, once."""
    seen: set[str] = set()

    def expand(match: re.Match[str]) -> str:
        if match[0] in seen:
            return ""
        seen.add(match[0])
        return "\n" + _INCLUDE.sub(expand, text_of(Request.routine(match[1], int(match[2])))) + "\n"

    return _INCLUDE.sub(expand, text)
