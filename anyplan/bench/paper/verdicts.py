"""The paper's Table 1, by a rule. The authors judged it from their plots."""

import statistics

from anyplan.bench.paper.comparison import SCORED_DECADES, Comparison
from anyplan.bench.paper.contenders import ANYTIME, PAPER

WORSE, BETTER = "worse", "better"
_FAR_BEHIND, _LEVEL, _CLEAR_LEAD = 0.75, 0.95, 1.1
RULE = (
    f"An algorithm's score on a suite is its mean quality, averaged over the last {SCORED_DECADES} decades of log time."
    f" It is worse there if its score is under {_FAR_BEHIND:.0%} of the best. It is better if its score is at least"
    f" {_LEVEL:.0%} of the best and {_CLEAR_LEAD:.0%} of the median. The best and the median are those of the paper's"
    " anytime algorithms, so any other is judged against them and moves no verdict."
)


def judge(comparison: Comparison) -> dict[str, str | None]:
    """By label. Nothing is worse or better on a suite where nothing was solved."""
    anytime = [each for each in comparison.contenders if each.comparison == ANYTIME]
    scores = {each.label: comparison.score(each.label) for each in anytime}
    field = [scores[each.label] for each in anytime if each in PAPER] or list(scores.values())

    def verdict(score: float) -> str | None:
        if score < _FAR_BEHIND * max(field):
            return WORSE
        return (
            BETTER if score > 0 and score >= max(_LEVEL * max(field), _CLEAR_LEAD * statistics.median(field)) else None
        )

    return {label: verdict(score) for label, score in scores.items()}
