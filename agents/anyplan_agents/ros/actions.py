"""Serves one of Nav2's planning actions."""

from collections import deque
from collections.abc import Callable
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future

from anyplan_agents.ros.job import Answer, Request
from anyplan_agents.ros.nav2 import fill_result, request_of


class Action:
    """A goal's state changes only in the executor's thread, so a cancel and a result cannot cross."""

    def __init__(
        self,
        node: Any,
        action_type: Any,
        name: str,
        ask: Callable[[str, Request, Callable[[Answer], None]], None],
        cancel: Callable[[Request], None],
        path_of: Callable[[Answer], Any],
    ) -> None:
        self._node, self._type, self._name = node, action_type, name
        self._ask, self._cancel, self._path_of = ask, cancel, path_of
        self._open: dict[bytes, tuple[Request, Any]] = {}
        self._answered: deque[tuple[Any, Answer]] = deque()
        self._bell = node.create_guard_condition(self._pass_answers_on)
        self._server = ActionServer(
            node, action_type, name, self._execute, handle_accepted_callback=self._begin, cancel_callback=self._stop
        )

    @property
    def is_idle(self) -> bool:
        return not self._open

    def close(self) -> None:
        self._server.destroy()

    def _begin(self, handle: Any) -> None:
        request, future = request_of(handle.request), Future(executor=self._node.executor)
        self._open[bytes(handle.goal_id.uuid)] = request, future

        def reply(answer: Answer) -> None:  # in trio's thread
            self._answered.append((future, answer))
            self._bell.trigger()

        self._ask(self._name, request, reply)
        handle.execute()

    def _stop(self, handle: Any) -> Any:
        if opened := self._open.get(bytes(handle.goal_id.uuid)):
            self._cancel(opened[0])
        return CancelResponse.ACCEPT

    def _pass_answers_on(self) -> None:
        while self._answered:
            future, answer = self._answered.popleft()
            future.set_result(answer)

    async def _execute(self, handle: Any) -> Any:
        answer = await self._open[bytes(handle.goal_id.uuid)][1]
        result = self._type.Result(path=self._path_of(answer))
        fill_result(result, answer)
        if handle.is_cancel_requested:
            handle.canceled()
        elif answer.failure:
            handle.abort()
        else:
            handle.succeed()
        del self._open[bytes(handle.goal_id.uuid)]
        return result
