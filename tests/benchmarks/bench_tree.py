"""How the tree functions grow with their data."""

import mpl_tricolore as tc
from tests.benchmarks.harness import compare


def bench_tree_colors():
    def job(top):
        paths = [(a, b, c) for a in range(top) for b in range(10) for c in range(99)]
        return lambda: tc.tree_colors(paths) and None

    compare("tree_colors, 1e5 nodes against 1e4", None, job(100), job(10))
