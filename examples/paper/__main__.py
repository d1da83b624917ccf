"""Repeat the experiments of the QBX paper, and write the page that shows them with its figures."""

import argparse
import re
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs" / "paper.md"
# The page holds each experiment's results between two comments, the first of which names its module.
RESULTS = re.compile(r"(?<=<!-- )(?!end )(\w+) -->\n.*?(?=<!-- end -->)", re.DOTALL)


def main():
    page = PAGE.read_text(encoding="utf-8")
    known = RESULTS.findall(page)
    parser = argparse.ArgumentParser(prog="python examples/paper", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="EXPERIMENT", help=f"{', '.join(known)} (default: all)")
    parser.add_argument("--out", type=Path, default=Path("out"), metavar="DIR", help="default: out")
    parser.add_argument("--quick", action="store_true", help="fewer and smaller cases")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in known]:
        parser.error(f"there is no experiment {unknown[0]!r}; choose from {', '.join(known)}")

    images, path = arguments.out / "images" / "paper", arguments.out / PAGE.name
    images.mkdir(parents=True, exist_ok=True)
    if path.resolve() != PAGE:  # a copy shows only what this run measured
        page = RESULTS.sub(r"\1 -->\nNot run.\n", page)
    for name in arguments.names or known:
        print(name, flush=True)
        text = "\n\n".join([f"{name} -->", *import_module(name).report(images, arguments.quick), ""])
        page = RESULTS.sub(lambda old, name=name, text=text: text if old[1] == name else old[0], page)
        path.write_text(page, encoding="utf-8")
    print(f"wrote {path}")


if __name__ == "__main__":
    main()
