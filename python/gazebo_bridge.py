"""Lets the driver `gazebo` use Gazebo Transport, which has no binding for Node.js.

Each line of input is a call, {"method": ..., "params": [...]}, and gets one line in answer: {"result": ...} or
{"error": ...}. Gazebo's messages are in Protocol Buffers' JSON form. However the input ends, the robots are stopped.
"""

import functools
import importlib
import json
import multiprocessing
import os
import re
import signal
import sys
import threading
import time
from typing import Any, Callable, Dict, List, Optional, Tuple

Json = Dict[str, Any]
Commands = List[Tuple[str, Json]]

# Seconds for the last messages to leave.
LINGER = 0.3


class Caller:
    """Calls services from a process of its own. The binding keeps Python's lock while it waits for an answer, so in a
    process that also subscribes, a callback would block the thread on which that answer arrives."""

    def __init__(self) -> None:
        self._pipe, far_end = multiprocessing.Pipe()
        if os.fork() != 0:
            far_end.close()
            return
        try:
            self._pipe.close()
            node = importlib.import_module("gz.transport").Node()
            while True:
                far_end.send(node.request_raw(*far_end.recv()))
        finally:
            os._exit(0)

    def call(self, service: str, request: Any, answer_kind: str, seconds: float) -> Optional[bytes]:
        kind = request.DESCRIPTOR.full_name
        self._pipe.send((service, request.SerializeToString(), kind, answer_kind, round(seconds * 1000)))
        is_answered, answer = self._pipe.recv()
        return bytes(answer) if is_answered else None


class Bridge:
    """One world, which moves only when `step` is called. Times are nanoseconds, and `patience` is seconds."""

    def __init__(self) -> None:
        self._transport = importlib.import_module("gz.transport")
        self._caller = Caller()
        self._node = self._transport.Node()
        self._publishers: Dict[str, Tuple[Any, str]] = {}
        self._inbox: Dict[str, List[Tuple[bytes, str]]] = {}
        self._arrival = threading.Condition()
        self._world = ""
        self._patience = 0.0
        self._time = -1
        # Gazebo tells the time as an iteration begins, and goes on telling it while paused.
        self._is_at_rest = False
        self._stops: Commands = []
        self._was_running = False

    def topics(self) -> Dict[str, str]:
        """The type of each topic that something publishes."""
        found = {topic: self._node.topic_info(topic)[0] for topic in self._node.topic_list()}
        return {topic: publishers[0].msg_type_name for topic, publishers in found.items() if publishers}

    def attach(self, world: str, patience: float) -> int:
        """Pauses the world, and gives its time."""
        self._world, self._patience = f"/world/{world}", patience
        self._listen(f"{self._world}/clock", "gz.msgs.Clock", self._hear_clock)
        self._expect(lambda: self._time >= 0)
        first = self._time
        self._expect(lambda: self._is_at_rest or self._time != first)
        self._was_running = self._time != first
        self._control(pause=True)
        self._is_at_rest = False
        self._expect(lambda: self._is_at_rest)
        return self._time

    def subscribe(self, topic: str, kind: str, keeps_all: bool) -> None:
        def keep(data: bytes) -> None:
            self._inbox[topic] = [*(self._inbox.get(topic, []) if keeps_all else []), (data, kind)]
            self._arrival.notify()

        self._listen(topic, kind, keep)

    def advertise(self, topic: str, kind: str) -> None:
        self._publishers[topic] = (self._node.advertise(topic, message_class(kind)), kind)

    def unheard(self) -> List[str]:
        """The advertised topics to which nothing subscribes."""
        return [topic for topic, (publisher, _) in self._publishers.items() if not publisher.has_connections()]

    def at_end(self, stops: Commands) -> None:
        self._stops = stops

    def step(self, commands: Commands, iterations: int, until: int) -> Json:
        """Publishes, runs some iterations, and gives the time and what has arrived."""
        self._publish(commands)
        self._control(pause=True, multiStep=iterations)
        self._expect(lambda: self._time > until or (self._time == until and self._is_at_rest))
        return {"time": self._time, "messages": self._collect()}

    def receive(self, topic: str, seconds: float) -> Json:
        """Waits for a message on `topic`, and gives what has arrived."""
        with self._arrival:
            self._arrival.wait_for(lambda: topic in self._inbox, seconds)
        return self._collect()

    def call(self, service: str, kind: str, request: Json, answer_kind: str) -> Any:
        path = f"{self._world}/{service}"
        answer = self._caller.call(path, encode(kind, request), answer_kind, self._patience)
        if answer is None:
            raise TimeoutError(f"Gazebo has not answered on {path} in {self._patience:g} s")
        return decode(answer_kind, answer)

    def leave(self) -> None:
        self._publish(self._stops)
        time.sleep(LINGER)
        if self._was_running:
            self._patience = min(self._patience, 2)
            self._control(pause=False)

    def _control(self, **request: object) -> None:
        self.call("control", "gz.msgs.WorldControl", request, "gz.msgs.Boolean")

    def _publish(self, commands: Commands) -> None:
        for topic, message in commands:
            publisher, kind = self._publishers[topic]
            publisher.publish(encode(kind, message))

    def _listen(self, topic: str, kind: str, hear: Callable[[bytes], None]) -> None:
        def locked(data: bytes, _: object) -> None:
            with self._arrival:
                hear(data)

        if not self._node.subscribe_raw(topic, locked, kind, self._transport.SubscribeOptions()):
            raise ValueError(f"{topic} is not a topic's name")

    def _hear_clock(self, data: bytes) -> None:
        stamp = message_class("gz.msgs.Clock").FromString(data).sim
        now = stamp.sec * 10**9 + stamp.nsec
        self._is_at_rest, self._time = now == self._time, now
        self._arrival.notify()

    def _expect(self, is_met: Callable[[], bool]) -> None:
        with self._arrival:
            if not self._arrival.wait_for(is_met, self._patience):
                raise TimeoutError(f"Gazebo's clock has not moved on in {self._patience:g} s")

    def _collect(self) -> Json:
        with self._arrival:
            inbox, self._inbox = self._inbox, {}
        return {topic: [decode(kind, data) for data, kind in messages] for topic, messages in inbox.items()}


def encode(kind: str, message: Json) -> Any:
    return importlib.import_module("google.protobuf.json_format").ParseDict(message, message_class(kind)())


def decode(kind: str, data: bytes) -> Any:
    return importlib.import_module("google.protobuf.json_format").MessageToDict(message_class(kind).FromString(data))


@functools.lru_cache(maxsize=None)
def message_class(kind: str) -> Any:
    """gz.msgs.WorldControl is in gz.msgs.world_control_pb2."""
    name = kind.rpartition(".")[2]
    module = "laserscan" if name == "LaserScan" else re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()
    return getattr(importlib.import_module(f"gz.msgs.{module}_pb2"), name)


def main() -> None:
    # Gazebo's libraries print warnings, which must not get among the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    # A service manager signals every process of a job. This one must last until its input ends, to stop the robots.
    for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.SIG_IGN)
    bridge = Bridge()
    try:
        for line in sys.stdin:
            call = json.loads(line)
            try:
                answer = {"result": getattr(bridge, call["method"])(*call["params"])}
            except (TimeoutError, ValueError) as error:
                answer = {"error": str(error)}
            print(json.dumps(answer), file=answers, flush=True)
    finally:
        bridge.leave()


if __name__ == "__main__":
    try:
        main()
    except Exception as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
    # Gazebo's threads call into Python, and would hang or crash an orderly exit.
    os._exit(0)
