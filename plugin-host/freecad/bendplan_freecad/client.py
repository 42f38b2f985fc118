"""A client for the bendplan agent. It needs only Python 3.8, so any CAD system can take a copy.

    with Agent("/home/ada/parts") as agent:
        print(agent.call("result", path="hook.dxf")["summary"])

Calls block. Keep them off a GUI's thread, and give each thread its own Agent.
"""

from __future__ import annotations

import contextlib
import io
import json
import os
import socket
import sys
import time
from typing import Any

PROTOCOL = 1

_PIPE_ATTEMPTS = 20
_PIPE_RETRY_SECONDS = 0.05


class AgentError(Exception):
    """A call failed. `code` is the JSON-RPC error's, if the agent sent one."""

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code


class NoAgentError(AgentError):
    """No agent watches the folder, or it has stopped."""


class Agent:
    """A connection to the agent that watches `folder`."""

    def __init__(self, folder: str | os.PathLike[str], connect_timeout: float = 5.0) -> None:
        self._folder = os.fspath(folder)
        self._last_id = 0
        self._socket: socket.socket | None = None
        self._stream: io.BufferedRWPair
        transport, address = _discover(self._folder)
        try:
            if transport == "unix" and sys.platform != "win32":
                self._socket = socket.socket(socket.AF_UNIX)
                self._socket.settimeout(connect_timeout)
                self._socket.connect(address)
                self._stream = self._socket.makefile("rwb")
            elif transport == "pipe" and sys.platform == "win32":
                pipe = _open_pipe(address)
                self._stream = io.BufferedRWPair(pipe, pipe)
            else:
                raise NoAgentError(f"the agent of {self._folder} runs on another computer")
        except OSError as error:
            if self._socket is not None:
                self._socket.close()
            raise NoAgentError(f"no agent is watching {self._folder}") from error

    def call(self, method: str, timeout: float | None = None, **params: Any) -> Any:
        """The method's result. A named pipe has no `timeout`; on a socket, one closes the connection."""
        self._last_id += 1
        request = {"jsonrpc": "2.0", "id": self._last_id, "method": method, "params": params}
        line = json.dumps(request, allow_nan=False).encode() + b"\n"
        try:
            if self._socket is not None:
                self._socket.settimeout(timeout)
            self._stream.write(line)
            self._stream.flush()
            response = self._read_response()
        except socket.timeout as error:
            self.close()
            raise AgentError(f"the agent of {self._folder} does not answer; restart it") from error
        except OSError as error:
            raise NoAgentError(f"the agent of {self._folder} has stopped") from error
        if "error" in response:
            raise AgentError(response["error"]["message"], response["error"]["code"])
        return response["result"]

    def close(self) -> None:
        # Closing flushes, which fails if the agent has gone.
        with contextlib.suppress(OSError):
            self._stream.close()
        if self._socket is not None:
            self._socket.close()

    def __enter__(self) -> Agent:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _read_response(self) -> Any:
        while True:
            line = self._stream.readline()
            if not line.endswith(b"\n"):
                raise ConnectionResetError
            message = json.loads(line)
            # A notification has no id, and the answer to a request that could not be read has a null one.
            if "id" in message and message["id"] in (self._last_id, None):
                return message


def _discover(folder: str) -> tuple[str, str]:
    try:
        with open(os.path.join(folder, ".bendplan", "agent.json"), encoding="utf-8") as file:
            agent = json.load(file)
        protocol = agent["protocol"]
        if protocol != PROTOCOL:
            raise AgentError(f"the agent speaks protocol {protocol} and this client {PROTOCOL}; update the older one")
        # A copy of a watched folder still names the original's agent.
        if os.path.samefile(agent["folder"], folder):
            return agent["transport"], agent["address"]
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise NoAgentError(f"no agent is watching {folder}")


def _open_pipe(address: str) -> io.FileIO:
    """A pipe is busy for a moment after each client connects."""
    if not address.startswith("\\\\.\\pipe\\"):
        raise FileNotFoundError(address)
    for _ in range(_PIPE_ATTEMPTS):
        try:
            return io.FileIO(address, "r+")
        except FileNotFoundError:
            raise
        except OSError:
            time.sleep(_PIPE_RETRY_SECONDS)
    raise TimeoutError(address)
