import numpy as np
import pytest

from mrp_core.domain.errors import NoPlanError
from mrp_core.solver import solve
from mrp_core.solver.rotations import Rotations
from mrp_core.solver.tree.search import branch_and_price
from tests.brute_force import best_rank, legal_scores
from tests.builders import random_case, random_rules
from tests.solver.parts import master_and_engine


@pytest.mark.parametrize("seed", range(60))
def test_the_solver_proves_what_brute_force_finds(seed):
    case, rules = random_case(seed), random_rules(seed)
    best = best_rank(case, rules)
    if best is None:
        with pytest.raises(NoPlanError) as refusal:
            solve(case, rules, time_limit=300)
        assert refusal.value.proven
        return
    seen = []
    plan = solve(case, rules, time_limit=300, on_progress=seen.append)
    assert (plan.status, plan.score.rank(rules)) == ("optimal", best)
    assert all(step.bounds["uncovered"] <= best[0] for step in seen)


def test_the_tree_alone_is_exact():
    """No columns to start with, so Farkas pricing finds them; no heuristics, so branching must do the rest."""
    weights, nodes, infeasible = np.array([7.0, 3.0, 2.0, 1.0]), [], 0
    for seed in range(100, 140):
        case, rules = random_case(seed, tails=4), random_rules(seed)
        master, engine = master_and_engine(case, rules, weights)
        cheapest = min((int(weights @ score) for score in legal_scores(case, rules)), default=1000)
        outcome = branch_and_price(master, engine, Rotations.empty(master.network), 0, 1000, np.inf)
        assert outcome.bound == cheapest, seed
        if outcome.solution is None:
            infeasible += 1
        else:
            assert master.is_solved_by(outcome.solution)
            assert weights @ master.score(outcome.solution) == cheapest
        nodes.append(outcome.nodes)
    assert max(nodes) > 2
    assert 0 < infeasible < 20


def test_a_tree_cut_short_claims_no_more_than_it_has_proven():
    weights = np.array([7.0, 3.0, 2.0, 1.0])
    case, rules = random_case(3, tails=8, days=4, locks=False), random_rules(1)
    master, engine = master_and_engine(case, rules, weights)
    finished = branch_and_price(master, engine, Rotations.empty(master.network), 0, 1000, np.inf)
    bounds = [
        branch_and_price(master, engine, Rotations.empty(master.network), 0, 1000, effort).bound
        for effort in np.geomspace(1e-4, 0.3, 12)
    ]
    assert bounds[0] < finished.bound
    assert max(bounds) <= finished.bound


def test_a_fault_in_a_callback_is_carried_out_of_scip():
    master, engine = master_and_engine(random_case(0, locks=False), random_rules(1), np.ones(4))

    def fail(_):
        raise KeyError("from the callback")

    with pytest.raises(KeyError, match="from the callback"):
        branch_and_price(master, engine, Rotations.empty(master.network), 0, 1000, np.inf, on_bound=fail)
