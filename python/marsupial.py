"""Skills and sensors for Marsupial, in Python 3.8 or later. It needs only the standard library.

    import marsupial

    @marsupial.skill(inputs={"pace": "speed"}, reads=["switches"], drives=["base"])
    def creep_to_wall(task):
        "Drives forward until the bumper closes."
        task.drive(forward=task.inputs["pace"])
        while not task.read("switches")["bumper"]:
            pass

    marsupial.serve()

List the file under a mission's `use`. docs/guide/python.md is the manual.
"""

from __future__ import annotations

import base64
import json
import os
import random
import re
import sys
import traceback
from typing import IO, Any, Callable, Dict, Iterator, Optional, TypeVar, overload

__all__ = ["Failure", "Frame", "Halted", "Task", "sensor", "serve", "skill"]

PROTOCOL_VERSION = 1

Data = Dict[str, Any]
Work = TypeVar("Work", bound=Callable[["Task"], Optional[Data]])


class Failure(Exception):
    """Raise it to fail with a reason. Any other exception ends the process."""


class Halted(BaseException):
    """Raised by a wait when the task has been halted, so that `finally` blocks run. Nothing can move by then."""


class Frame:
    """A camera's picture. It has `rgb`, three bytes a pixel from the top left, or `jpeg` if the task asked for that."""

    def __init__(self, sample: Data) -> None:
        self.width: int = sample["width"]
        self.height: int = sample["height"]
        self.time: float = sample["time"]
        self.rgb, self.jpeg = (base64.b64decode(sample[key]) if key in sample else None for key in ("rgb", "jpeg"))

    def pixel(self, u: int, v: int) -> tuple[int, ...]:
        """The red, green and blue of column `u` and row `v`."""
        if not (0 <= u < self.width and 0 <= v < self.height):
            raise IndexError(f"({u}, {v}) is not a pixel of a picture {self.width} wide and {self.height} high")
        if self.rgb is None:
            raise TypeError('a frame has no pixels when its task asks for frames="jpeg"')
        start = 3 * (v * self.width + u)
        return tuple(self.rgb[start : start + 3])


class Task:
    """One run of a skill or a sensor. What it does takes effect, all together, when it next waits or ends."""

    def __init__(self, start: Data) -> None:
        self.robot: str = start["robot"]
        self.inputs: Data = start["inputs"]
        self.specs: Data = start["specs"]
        self.seed: int = start["seed"]
        self.time: float = start["time"]
        self.resumed: Data | None = start.get("resumed")
        self._reply: Data = {}
        self._is_halted = False

    def drive(self, forward: float = 0, sideways: float = 0, turn: float = 0) -> None:
        """Commands the base, in metres and radians a second."""
        self.command("base", {"forward": forward, "sideways": sideways, "turn": turn})

    def command(self, actuator: str, value: object) -> None:
        """Commands any actuator in `drives`."""
        self._reply.setdefault("commands", {})[actuator] = value

    def log(self, text: object) -> None:
        """Puts a line on the event log, for the operator."""
        self._reply.setdefault("logs", []).append(str(text))

    def report(self, name: str, value: object) -> None:
        """Puts a value on the event log, for plots and overlays."""
        self._reply.setdefault("reports", {})[name] = value

    def emit(self, event: str, data: object = None) -> None:
        """Sends one of `emits` to the machine that invoked the skill."""
        self._reply.setdefault("emits", []).append({"event": event, "data": data})

    def keep(self, progress: object) -> None:
        """Keeps plain data in the checkpoint. After a restart it is `resumed["progress"]`."""
        self._reply["progress"] = progress

    def publish(self, sample: object) -> None:
        """Gives a sensor's sample, at once."""
        self._reply["sample"] = sample
        self.sleep(0)

    def sleep(self, seconds: float) -> None:
        """Waits on the run's clock."""
        self.wait(seconds=max(seconds, 0))

    def read(self, sensor: str, seconds: float | None = None) -> Any:
        """The sensor's newest unread sample, or else its next. None if `seconds` pass first."""
        return self.wait(sensor, seconds=seconds).get(sensor)

    def samples(self, sensor: str) -> Iterator[Any]:
        """Reads a sensor for ever."""
        while True:
            yield self.read(sensor)

    def wait(self, *sensors: str, seconds: float | None = None) -> Data:
        """Waits until a sensor has an unread sample, or `seconds` have passed. Returns the samples by name."""
        if self._is_halted:
            raise Halted()
        self._reply["wait"] = {"sensors": sensors} if seconds is None else {"sensors": sensors, "seconds": seconds}
        _send(self._reply)
        self._reply = {}
        message = _receive()
        if message is None or message["type"] == "cancel":
            self._is_halted = True
            raise Halted()
        self.time = message["time"]
        samples: Data = message["samples"]
        if "frames" in message:
            samples.update((name, Frame(frame)) for name, frame in message["frames"].items())
        return samples


@overload
def skill(function: Work, **options: Any) -> Work:
    ...


@overload
def skill(function: None = None, **options: Any) -> Callable[[Work], Work]:
    ...


def skill(function: Any = None, *, name: str | None = None, **options: Any) -> Any:
    """Declares a skill. It succeeds by returning its outputs.

    The options are `inputs`, `outputs`, `reads`, `drives`, `emits`, `frames`, `answer_within`, `repeatable`,
    `approaches`, `pushes`, `ends` and `can_fail`.
    """
    declare = _declarer("skills", name, options)
    return declare if function is None else declare(function)


def sensor(*, publishes: str, name: str | None = None, **options: Any) -> Callable[[Work], Work]:
    """Declares a service whose samples skills and conditions read by the name in `publishes`."""
    return _declarer("sensors", name, {"publishes": publishes, **options})


def serve() -> None:
    """Runs what has been declared, when Marsupial asks for it. Call it at the end of the file."""
    if _output is None:
        sys.exit('This file holds skills for Marsupial. List it under "use" in a mission.')
    # Whatever was printed before this module was imported may not have ended its line.
    _output.write(b"\n")
    _send({"marsupial": PROTOCOL_VERSION, **_declarations})
    try:
        while (start := _receive()) is not None:
            _perform(_functions[start["name"]], Task(start))
    except Exception:
        traceback.print_exc()
        sys.stderr.flush()
        # An ordinary exit would wait for the program's threads, while its last command stands.
        os._exit(1)


def _declarer(group: str, name: str | None, options: Data) -> Callable[[Work], Work]:
    def declare(function: Work) -> Work:
        summary = (function.__doc__ or "").strip().split("\n")[0]
        given: Data = {"name": name or function.__name__.replace("_", "-"), "summary": summary, **options}
        given["answerWithin"] = given.pop("answer_within", None)
        given["canFail"] = given.pop("can_fail", None)
        _declarations[group].append({key: value for key, value in given.items() if value is not None})
        _functions[given["name"]] = function
        return function

    return declare


def _perform(function: Callable[[Task], Data | None], task: Task) -> None:
    random.seed(task.seed)
    try:
        outputs = function(task)
        if not (outputs is None or isinstance(outputs, dict)):
            kind = type(outputs).__name__
            raise TypeError(f"{function.__name__} must be a plain function that returns a dict or None, not a {kind}")
        ending: Data = {"done": outputs or {}}
    except Failure as failure:
        ending = {"fail": str(failure) or "it failed"}
    except Halted:
        ending = {"fail": "it was halted"}
    _send({**task._reply, **ending})


def _plain(value: Any) -> Any:
    """NumPy's and PyTorch's numbers and arrays."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be sent: use numbers, text, lists and dicts")


def _respell(match: re.Match[str]) -> str:
    if match.group() == "NaN":
        raise ValueError("NaN cannot be sent")
    return "1e999" if match.group() == "Infinity" else match.group()


def _send(message: Data) -> None:
    text = _encode(message)
    if "Infinity" in text or "NaN" in text:
        text = re.sub(r'"(?:\\.|[^"\\])*"|Infinity|NaN', _respell, text)
    assert _output is not None
    _output.write(text.encode() + b"\n")
    _output.flush()


def _receive() -> Any:
    line = _input.readline() if _input else None
    return _decode(line.decode())[0] if line else None


def _take_streams() -> tuple[IO[bytes] | None, IO[bytes] | None]:
    """Keeps the two streams for the protocol. Whatever else prints, even C code or a child, goes to standard error."""
    if os.environ.pop("MARSUPIAL_PROTOCOL", None) is None:
        return None, None
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[attr-defined]
    return streams


_encode = json.JSONEncoder(separators=(",", ":"), default=_plain).encode
_decode = json.JSONDecoder().raw_decode
_declarations: dict[str, list[Data]] = {"skills": [], "sensors": []}
_functions: dict[str, Callable[[Task], Data | None]] = {}
_input, _output = _take_streams()
