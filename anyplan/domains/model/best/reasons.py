"""Says why a goal's condition can never hold, when even the relaxation cannot reach it."""

from __future__ import annotations

import cython

from anyplan_protocol._errors import quote

if not cython.compiled:
    from anyplan.domains.model.heuristics.relaxation import FINISH, Relaxation
    from anyplan.domains.model.heuristics.relaxed_plan import RelaxedPlan
    from anyplan.domains.model.rules import ModelRules

_MOST_LINKS, _MOST_REASONS = 4, 5


def give_reasons(rules: ModelRules, plan: RelaxedPlan) -> None:
    """The plan must just have failed, from the start."""
    graph, named = plan.graph, set[int]()
    for need in range(graph.first_need[FINISH + 1]):
        if len(named) < _MOST_REASONS and not plan.is_reached(graph.needs[need]):
            named.add(graph.goal_of_need[need])
            rules.give_reason(rules.goal_text(graph.goal_of_need[need]), _cause(plan, graph.needs[need]))


def _cause(plan: RelaxedPlan, atom: int) -> str:
    """Follows one way back, from each atom to an action that would give it, and to what that action lacks."""
    graph, links, visited = plan.graph, list[str](), {atom}
    while len(links) < _MOST_LINKS:
        ways = graph.first_edge[atom + 1] - graph.first_edge[atom]
        action = graph.edge_actions[graph.first_edge[atom]]
        lacking = _first_unreached(plan, action) if ways else -1
        if lacking < 0:
            links.append("no action can make that so" if links else "no action can make it hold")
            break
        others = f" (one of {ways} actions that would help, none of which can)" if ways > 1 else ""
        links.append(f"{quote(graph.task.name_of(graph.codes[action]))}{others} needs {_text(graph, lacking)}")
        if lacking in visited:
            links.append("that makes a circle")
            break
        visited.add(atom := lacking)
    return links[0] if len(links) == 1 else f"{', '.join(links[:-1])}, and {links[-1]}"


def _first_unreached(plan: RelaxedPlan, action: int) -> int:
    for need in range(plan.graph.first_need[action], plan.graph.first_need[action + 1]):
        if not plan.is_reached(plan.graph.needs[need]):
            return plan.graph.needs[need]
    return -1


def _text(graph: Relaxation, atom: int) -> str:
    for variable in graph.task.variables.in_order:
        if variable.slot == graph.atoms[atom].slot:
            return variable.condition_text(cython.address(graph.atoms[atom].test))
    raise AssertionError("every atom that can fail has a variable")
