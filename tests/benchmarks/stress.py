"""Whether the stress test's verdicts hold from seed to seed. It takes about 20 minutes of one core."""

from collections import Counter

from swarmcore.algorithms import BUILT_IN
from swarmcore.analysis import stress
from swarmcore.studies.running import run_tasks
from swarmcore.studies.runs import Config
from swarmcore.studies.study import Study

SEEDS = range(1, 11)


def tested(key, quick, seed):
    spec = stress.stress_spec([Config.of(key)], quick, seed)
    return stress.stress_results(Study.collect(spec, run_tasks(spec.tasks.values(), store=False)))[0]


def in_words(counts):
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())


def measure():
    full_size, quick_size, contradicted, unconfirmed = Counter(), Counter(), 0, 0
    for algorithm in BUILT_IN:
        full, quick = ([tested(algorithm.key, size, seed).verdicts for seed in SEEDS] for size in (False, True))
        parts = []
        for key, title in stress.RATIOS.items():
            counts, quickly = (Counter(verdicts[key] for verdicts in each) for each in (full, quick))
            full_size += counts
            quick_size += quickly
            contradicted += min(counts["flagged"], counts["passes"])
            if counts["flagged"] <= len(SEEDS) / 2:
                unconfirmed += quickly["flagged"]
            parts.append(f"{title.lower()} {in_words(counts)}")
        yield f"Stress verdicts on `{algorithm.key}`, seeds 1 to {len(SEEDS)}", "; ".join(parts)
    yield "All stress verdicts", f"{in_words(full_size)}; {contradicted} contradict those of other seeds"
    yield "The same at the quick size", f"{in_words(quick_size)}; {unconfirmed} flags that the full size does not give"
