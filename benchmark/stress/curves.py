"""Runs a stress test, and regroups its scores by condition."""

from collections.abc import Sequence
from dataclasses import replace

from benchmark.runner.planning.catalogue import Failure, read_catalogue
from benchmark.runner.planning.plan import Plan
from benchmark.runner.run import run
from benchmark.stress.axes import PACKET_LOSS, Sweep
from benchmark.stress.dataset import StressDataset
from benchmark.stress.velocity import velocity_snrs
from leaderboard.entries.entry import Entry
from leaderboard.entries.stress import Curve, Gap, Stress

DEFAULT_KINDS = ("paper", "baseline", "control")


def run_stress(sweeps: Sequence[Sweep], plan: Plan) -> tuple[Stress, list[Failure]]:
    """The curves of `plan`'s methods, by default the ranked ones; its datasets are ignored."""
    dataset, failures = StressDataset(sweeps, plan.profile), []
    if not plan.methods:
        found = read_catalogue(timeout_s=plan.timeout_s)
        names = [name for name, spec in found.methods.items() if spec.kind in DEFAULT_KINDS]
        plan, failures = replace(plan, methods=names), found.broken
    done = run(replace(plan, datasets=[dataset], swap_radars=False))
    entries = done.entries
    methods = {entry.method.name: entry.method for entry in entries}
    specs = [done.catalogue.methods[name] for name in methods if PACKET_LOSS in sweeps]
    velocity, failed = velocity_snrs(specs, plan.profile, plan.seed, plan.timeout_s)
    curves = (_curve(e, sweep, dataset) for e in entries if e.scores for sweep in sweeps)
    stress = Stress(
        dataset_version=dataset.version,
        profile=plan.profile,
        seed=plan.seed,
        people=dataset.size.test_people,
        duration_s=dataset.size.test_s,
        axes=tuple(sweep.axis for sweep in sweeps),
        tasks=tuple({entry.task.name: entry.task for entry in entries}.values()),
        methods=tuple(methods.values()),
        # A task may have nothing to score on an axis, as `rhythm` has not in sinus rhythm.
        curves=tuple(curve for curve in curves if any(None not in level for level in curve.values)),
        gaps=tuple(
            Gap(task=e.task.name, method=e.method.name, reason=e.reason)
            for e in entries
            if e.reason
        ),
        velocity=tuple(velocity),
    )
    return stress, [*failures, *done.failures, *failed]


def _curve(entry: Entry, sweep: Sweep, dataset: StressDataset) -> Curve:
    scores = dict(zip(entry.subjects, entry.scores[entry.task.metrics[0].name], strict=True))
    values = tuple(tuple(map(scores.get, dataset.subjects(level))) for level in sweep.conditions)
    return Curve(
        task=entry.task.name, axis=sweep.axis.name, method=entry.method.name, values=values
    )
