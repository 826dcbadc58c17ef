"""`auto`: the algorithm that suits what a domain declares about itself."""

from anyplan.algorithms.arastar import AraStar
from anyplan.algorithms.params import AspectParams, NoParams, ScheduleParams
from anyplan.algorithms.rectangle import Rectangle
from anyplan.algorithms.search import Search
from anyplan.domains.domain import Domain


class Auto:
    Params = NoParams

    def __new__(cls, domain: Domain, params: NoParams) -> Search:  # type: ignore[misc]
        # Where many paths lead to each state, rectangle search spends its time on reopening them.
        search: Search
        if domain.revisits:
            search = AraStar(domain, ScheduleParams(schedule=[2.5, 1]))
            search.name = "arastar"
        else:
            search = Rectangle(domain, AspectParams())
            search.name = "rectangle"
        return search
