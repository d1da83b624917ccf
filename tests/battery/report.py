"""The judge's records as lines, as a summary and as a picture."""

from collections import Counter

import numpy as np

from battery.judge import KEPT, VERDICTS

MOST_WARNED = 1 / 20
SETTINGS = {3: "In space", 2: "In the plane"}


def worst_error(record):
    return max(output["error"] for output in record["outputs"])


def has_warned(record):
    return any(output["warnings"] for output in record.get("outputs", []))


def line(record):
    parameters = " ".join(f"{name}={_short(value)}" for name, value in record["parameters"].items())
    parts = [f"{record['family']}:{record['index']}", parameters, f"tol={_short(record.get('tol'))}"]
    if record["verdict"] == "crashed":
        return " | ".join([*parts, record["cause"].replace("\n", " "), "CRASHED"])
    worst = max(record["outputs"], key=lambda output: (VERDICTS.index(output["verdict"]), output["error"]))
    parts.append(f"{record['seconds']:.1f} s" + (f", {record['nodes']} nodes" if record["nodes"] else ""))
    parts.append(f"error/tol={worst['error'] / record['tol']:.2g} in {worst['name']}")
    if worst["warnings"]:
        parts.append(f"figure={worst['figure']:.2g}: {worst['warnings'][0]}")
    return " | ".join([*parts, record["verdict"] if record["verdict"] in KEPT else record["verdict"].upper()])


def _short(value):
    return f"{value:g}" if isinstance(value, float) else str(value)


def faults(records):
    """Each way in which these records break the promise, as a line."""
    found = [line(record) for record in records if record["verdict"] not in KEPT]
    warned = sum(map(has_warned, records))
    if warned > MOST_WARNED * len(records):
        found.append(f"{warned} of {len(records)} problems warn, which is more than one in {1 / MOST_WARNED:.0f}")
    return found


def summary(records):
    titles = "".join(f"{title:>12}" for title in ("problems", *VERDICTS, "mean s", "error/tol"))
    rows = [f"{'':28}{titles}"]
    for dim, setting in SETTINGS.items():
        own = [record for record in records if record["dim"] == dim]
        for family in sorted({record["family"] for record in own}):
            rows.append(_row(family, [record for record in own if record["family"] == family]))
        if own:
            rows += [_row(setting, own), ""]
    rows.append("error/tol is the worst among the problems that did not warn.")
    rows.append(f"{sum(map(has_warned, records))} of {len(records)} warn.")
    return "\n".join([*rows, *(faults(records) or ["The promise holds."])])


def _row(title, records):
    counts = Counter(record["verdict"] for record in records)
    finished = [record for record in records if record["verdict"] != "crashed"]
    seconds = np.mean([record["seconds_with_outputs"] for record in finished] or [np.nan])
    ratios = [worst_error(record) / record["tol"] for record in finished if not has_warned(record)]
    cells = [len(records), *(counts[name] for name in VERDICTS), f"{seconds:.1f}", f"{max(ratios, default=np.nan):.2g}"]
    return f"{title:28}" + "".join(f"{cell:>12}" for cell in cells)


def plot(records, path):
    """The error achieved against the one asked for. Errors beyond the axes are drawn at their ends."""
    from matplotlib.figure import Figure

    asked, achieved = (5e-6, 2e-2), (1e-12, 1.0)
    styles = {
        False: {"label": "no warning", "marker": "o", "s": 10, "color": "tab:blue", "alpha": 0.6, "linewidths": 0},
        True: {"label": "warned", "marker": "x", "s": 28, "color": "tab:orange"},
    }
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for ax, (dim, setting) in zip(panels, SETTINGS.items(), strict=True):
        own = [record for record in records if record["dim"] == dim]
        finished = [record for record in own if record["verdict"] != "crashed"]
        for warned, style in styles.items():
            some = [record for record in finished if has_warned(record) == warned]
            errors = np.clip([worst_error(record) for record in some], *achieved)
            ax.scatter([record["tol"] for record in some], errors, clip_on=False, **style)
        ax.plot(asked, asked, color="black", linewidth=1, label="error = tol")
        crashes = f", of which {len(own) - len(finished)} gave no answer" if len(finished) < len(own) else ""
        ax.set(xscale="log", yscale="log", xlim=asked, ylim=achieved, xlabel="tol")
        ax.set_title(f"{setting}: {len(own)} problems{crashes}", pad=10)
    panels[0].set_ylabel("error of the worst output")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=130)
