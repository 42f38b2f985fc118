"""Does all that can block, on other threads: the watched folder may be a slow share, and the agent busy."""

from __future__ import annotations

import queue
import threading
from functools import partial
from pathlib import Path
from typing import Callable, TypeVar

from . import folder, verdict
from .client import Agent, AgentError, NoAgentError
from .verdict import Verdict

T = TypeVar("T")

#: For calls that a healthy agent answers at once.
_PROMPT_SECONDS = 10.0


class Courier:
    """Its methods return at once. Their callbacks run in `deliver`, on the thread that calls that."""

    def __init__(self) -> None:
        self.outstanding = 0
        self._answers: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        # One thread does all the writing, so that an older save can never land on a newer.
        self._writes: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        _spawn(self._write_forever)

    def send(self, path: Path, content: bytes, settings: dict[str, str | float], done: Callable[[Verdict], None]) -> None:
        answer = self._expect(done)

        def write() -> None:
            try:
                folder.put(path, content, settings)
            except (OSError, ValueError) as error:
                reason = f"{path} cannot be written ({error}). A program there is for an older version."
                answer(verdict.failure("Not sent", reason))
            else:
                _spawn(lambda: answer(_await_verdict(path, settings)))

        self._writes.put(write)

    def withdraw(self, path: Path, outcome: Verdict, done: Callable[[Verdict], None]) -> None:
        """Answers with `outcome` once the part has gone."""
        answer = self._expect(done)

        def remove() -> None:
            try:
                folder.withdraw(path)
            except (OSError, ValueError) as error:
                answer(verdict.failure("Not withdrawn", f"{path} is out of date, and cannot be removed ({error})."))
            else:
                answer(outcome)

        self._writes.put(remove)

    def list_machines(self, watched: str, done: Callable[[list[str] | Verdict], None]) -> None:
        answer = self._expect(done)
        _spawn(lambda: answer(_machines(watched)))

    def deliver(self) -> None:
        while not self._answers.empty():
            self.outstanding -= 1
            self._answers.get()()

    def _expect(self, done: Callable[[T], None]) -> Callable[[T], None]:
        self.outstanding += 1
        return lambda value: self._answers.put(partial(done, value))

    def _write_forever(self) -> None:
        while True:
            self._writes.get()()


def _spawn(work: Callable[[], None]) -> None:
    """As a daemon, so that a hung agent cannot keep FreeCAD from closing."""
    threading.Thread(target=work, name="bendplan", daemon=True).start()


def _await_verdict(path: Path, settings: dict[str, str | float]) -> Verdict:
    try:
        with Agent(path.parent) as agent:
            # A search may rightly take any time, so first see that the agent is alive.
            agent.call("status", timeout=_PROMPT_SECONDS)
            return verdict.of_result(agent.call("result", path=path.name), settings)
    except Exception as error:
        return _trouble(str(path.parent), error)


def _machines(watched: str) -> list[str] | Verdict:
    try:
        with Agent(watched) as agent:
            return [machine["name"] for machine in agent.call("machines", timeout=_PROMPT_SECONDS)["machines"]]
    except Exception as error:
        return _trouble(watched, error)


def _trouble(watched: str, error: Exception) -> Verdict:
    """Any failure must become an answer, or the panel would wait for ever."""
    if isinstance(error, NoAgentError):
        return verdict.no_agent(watched)
    reason = str(error) if isinstance(error, AgentError) else f"The agent's answer cannot be read ({error!r})."
    return verdict.failure("No verdict", reason)
