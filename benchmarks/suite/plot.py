"""Plots cost over time on the industrial instances. It needs matplotlib."""

from pathlib import Path

from benchmarks import catalog
from benchmarks.runner import CPSAT, Runner
from benchmarks.suite.jobs import INDUSTRIAL, PEERS, SEEDS, job


def plot(run: Runner, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.8), layout="constrained")
    curves = [("apiplan, three seeds", "anneal", seed, "#0072b2") for seed in SEEDS]
    curves += [(PEERS["dissertation"], "dissertation", 0, "#e69f00"), (PEERS[CPSAT], CPSAT, 0, "#cc79a7")]
    for axes, name in zip(figure.subplots(1, len(INDUSTRIAL)), INDUSTRIAL, strict=True):
        for label, method, seed, colour in curves:
            task = job(name, 60, seed, method)
            if run.can_run(task) and (trace := run(task).trace):
                times, costs = zip(*trace, [60, trace[-1][1]], strict=True)
                gaps = [catalog.gap(name, cost) for cost in costs]
                axes.step(times, gaps, where="post", color=colour, linewidth=1.2, label="" if seed else label)
        axes.set(title=name.upper(), xscale="log", xlim=(0.03, 60), ylim=(0, 2), xlabel="seconds")
        axes.xaxis.set_major_formatter("{x:g}")
    figure.axes[0].set_ylabel("cost above the best known, %")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "apiplan"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
