"""Stands in for Nav2's actions, with real generated types that have the fields of the release in NAV2_RELEASE."""

import os

from stand_in_msgs import action

_release = os.environ["NAV2_RELEASE"]
ComputePathToPose = action.ToPoseLyrical if _release == "lyrical" else action.ToPose
ComputePathThroughPoses = getattr(action, f"ThroughPoses{_release.title()}")
