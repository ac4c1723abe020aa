"""Stands in for Gazebo's Python packages. Its Node talks to `EmulatedGazebo`, and its messages are JSON throughout."""

import importlib
import json
import os
import queue
import socket
import sys
import threading
from types import SimpleNamespace
from typing import Any, Callable, Dict, Tuple


class Messages:
    """Any module of gz.msgs."""

    def __getattr__(self, name: str) -> Any:
        class Message(SimpleNamespace):
            DESCRIPTOR = SimpleNamespace(full_name=f"gz.msgs.{name}")

            @classmethod
            def FromString(cls, data: bytes) -> Any:
                fields = json.loads(data)
                return cls(fields=fields, sim=SimpleNamespace(**fields.get("sim", {})))

            def SerializeToString(self) -> bytes:
                return json.dumps(self.fields).encode()

        return Message


class Node:
    def __init__(self) -> None:
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(os.environ["EMULATED_GAZEBO"])
        self._answers: "queue.Queue[Any]" = queue.Queue()
        self._callbacks: Dict[str, Callable[[bytes, None], None]] = {}
        threading.Thread(target=self._read, daemon=True).start()

    def topic_list(self) -> Any:
        self._types = self._ask("topics", os.environ["GZ_IP"])
        return list(self._types)

    def topic_info(self, topic: str) -> Any:
        return [SimpleNamespace(msg_type_name=self._types[topic])], []

    def subscribe_raw(self, topic: str, callback: Callable[[bytes, None], None], kind: str, options: object) -> bool:
        self._callbacks[topic] = callback
        return bool(self._ask("subscribe", topic))

    def advertise(self, topic: str, kind: Any) -> Any:
        return SimpleNamespace(
            publish=lambda message: self._ask("publish", topic, message.fields),
            has_connections=lambda: self._ask("takes", topic),
        )

    def request_raw(self, service: str, request: bytes, kind: str, answer: str, timeout: int) -> Tuple[bool, bytes]:
        # The real one deadlocks now and then.
        assert not self._callbacks, "a node that subscribes must not call a service"
        result = self._ask("request", service, json.loads(request))
        return result is not None, json.dumps(result).encode()

    def _ask(self, *call: object) -> Any:
        self._socket.sendall(json.dumps(call).encode() + b"\n")
        return self._answers.get()

    def _read(self) -> None:
        for line in self._socket.makefile():
            topic, message = json.loads(line)
            if topic is None:
                self._answers.put(message)
            else:
                self._callbacks[topic](json.dumps(message).encode(), None)


def parse_dict(fields: object, message: Any) -> Any:
    message.fields = fields
    return message


MODULES: Dict[str, Any] = {
    "gz.transport": SimpleNamespace(Node=Node, SubscribeOptions=object),
    "google.protobuf.json_format": SimpleNamespace(ParseDict=parse_dict, MessageToDict=lambda message: message.fields),
}
for real in "boolean clock contacts double empty image imu laserscan model odometry pose pose_v scene twist".split():
    MODULES[f"gz.msgs.{real}_pb2"] = Messages()
MODULES["gz.msgs.world_control_pb2"] = Messages()
setattr(importlib, "import_module", lambda name: MODULES.get(name) or sys.modules[name])
