"""Plan and bound over time, for each contender."""

from matplotlib.figure import Figure

OURS, PEER = "#0072b2", "#d55e00"


def draw(cases, path):
    figure = Figure(figsize=(3.6 * len(cases), 3.6), layout="constrained")
    for axes, case in zip(figure.subplots(1, len(cases), squeeze=False)[0], cases, strict=True):
        for name, colour, outcome in ("ringgroom", OURS, case.ours), ("CP-SAT", PEER, case.peer):
            seconds, adms, bounds = zip(*outcome.history, strict=True)
            axes.step(seconds, adms, where="post", color=colour, label=f"{name} plan")
            axes.step(seconds, bounds, "--", where="post", color=colour, label=f"{name} bound")
        axes.axhline(case.first_fit, color="grey", linestyle=":", label="first fit")
        axes.set(title=case.name, xscale="log", xlabel="seconds", ylabel="ADMs", ylim=0)
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False
    )
    figure.savefig(path, dpi=90)
