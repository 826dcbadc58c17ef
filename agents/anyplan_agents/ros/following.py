"""Subscribes to a topic in whatever way its publishers need."""

import logging
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

log = logging.getLogger(__name__)


class _Offer(NamedTuple):
    type_name: str
    is_reliable: bool = True
    is_latched: bool = False


class Following:
    """No one subscription suits every publisher. A latched one does not match a volatile publisher, and a volatile one
    misses what was latched before it began. So `review` looks at the publishers, and subscribes to suit each.
    """

    def __init__(self, node: Any, topic: str, types: Sequence[Any], depth: int, hear: Callable[[Any], None]) -> None:
        """`types` are the message classes that are accepted."""
        self._node, self._topic, self._depth, self._hear = node, topic, depth, hear
        self._types = {f"{each.__module__.partition('.')[0]}/msg/{each.__name__}": each for each in types}
        self._full_name = node.resolve_topic_name(topic)
        self._subscriptions: dict[_Offer, Any] = {}
        self._last_sent: dict[_Offer, int] = {}
        self._unwanted: set[_Offer] = set()
        # A discovery server tells a node only of the topics that it has subscribed to.
        self._subscribe(_Offer(next(iter(self._types))))

    def review(self) -> None:
        offers = set()
        for publisher in self._node.get_publishers_info_by_topic(self._full_name):
            qos = publisher.qos_profile
            if (name := publisher.topic_type) not in self._types:
                log.error("%s has the type %s, but must have %s", self._full_name, name, " or ".join(self._types))
                continue
            is_reliable = qos.reliability != ReliabilityPolicy.BEST_EFFORT
            offers.add(_Offer(name, is_reliable, qos.durability == DurabilityPolicy.TRANSIENT_LOCAL))
        if not offers:
            return
        # An old subscription stays for one more review, so that nothing is lost while the new one is matched.
        # But DDS allows a node only one type on a topic.
        names = {offer.type_name for offer in offers}
        kept_name = min(names & {offer.type_name for offer in self._subscriptions} or names)
        for offer in self._subscriptions.keys() - offers:
            if offer in self._unwanted or offer.type_name != kept_name:
                self._node.destroy_subscription(self._subscriptions.pop(offer))
                self._last_sent.pop(offer, None)
        self._unwanted = self._subscriptions.keys() - offers
        for offer in offers - self._subscriptions.keys():
            if offer.type_name == kept_name:
                self._subscribe(offer)

    def _subscribe(self, offer: _Offer) -> None:
        qos = QoSProfile(
            depth=self._depth,
            reliability=ReliabilityPolicy.RELIABLE if offer.is_reliable else ReliabilityPolicy.BEST_EFFORT,
            durability=DurabilityPolicy.TRANSIENT_LOCAL if offer.is_latched else DurabilityPolicy.VOLATILE,
        )
        quiet = SubscriptionEventCallbacks(use_default_callbacks=False)  # a mismatch lasts only until the next review

        def receive(message: Any, about: Mapping[str, Any]) -> None:
            sent = about["source_timestamp"]
            if not (sent and any(sent <= last for other, last in self._last_sent.items() if other != offer)):
                self._last_sent[offer] = sent  # so that another subscription does not give it again
                self._hear(message)

        self._subscriptions[offer] = self._node.create_subscription(
            self._types[offer.type_name], self._topic, receive, qos, event_callbacks=quiet
        )
