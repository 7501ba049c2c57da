"""What the benchmark scripts share."""
import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def build(folder=ROOT):
    """Returns the path of the binary."""
    subprocess.run([ROOT / "scripts/setup"], check=True)
    command = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    lines = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    return next(path for line in lines if (path := json.loads(line).get("executable")))


def run(*command):
    """Returns the JSON that the command prints, if any."""
    print(" ".join(Path(str(word)).name for word in command), file=sys.stderr)
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if result.returncode:
        sys.exit(f"{command[0]} failed with status {result.returncode}:\n{result.stdout}{result.stderr}")
    return json.loads(result.stdout or "null")


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_headings(*headings):
    print_row(*headings)
    print("|---" + "|--:" * (len(headings) - 1) + "|")


def plot(path, x_name, y_name, lines, y_scale="log"):
    """`lines` maps names to lists of (x, y, label). Needs Matplotlib."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    figure = Figure(figsize=(6.4, 3.6), dpi=130, layout="constrained")
    axes = figure.subplots(subplot_kw={"xscale": "log", "yscale": y_scale, "xlabel": x_name, "ylabel": y_name})
    for (name, points), color in zip(lines.items(), ["#0a7d4f", "#c2410c"]):
        axes.plot([x for x, _, _ in points], [y for _, y, _ in points], "o-", color=color, label=name)
        for x, y, label in points:
            axes.annotate(label, (x, y), xytext=(3, 6), textcoords="offset points", fontsize=8, color=color)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        axis.set_minor_formatter(NullFormatter())
    if y_scale == "linear":
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.margins(0.1)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path)
