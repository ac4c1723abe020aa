"""Perception and control in Python: a sensor that finds a red flag, and a skill that drives up to it."""

import math

import marsupial

# Radians a second for each radian off course, and while it searches.
STEERING = 2.0
SEARCH_RATE = 0.8


@marsupial.sensor(publishes="flag", reads=["camera"], inputs={"width": "length"})
def find_flag(task: marsupial.Task) -> None:
    """Finds a red flag of known width, and gives its bearing and range."""
    focal_length = task.specs["camera"]["focalLength"]
    for frame in task.samples("camera"):
        row = frame.height // 2
        columns = [u for u in range(frame.width) if is_red(*frame.pixel(u, row))]
        if not columns:
            task.publish({"seen": False})
            continue
        left, right = columns[0], columns[-1] + 1
        bearing = math.atan2(frame.width / 2 - (left + right) / 2, focal_length)
        distance = task.inputs["width"] * focal_length / (right - left)
        mark = {"shape": "line", "through": [{"u": left, "v": row}, {"u": right, "v": row}], "label": "flag"}
        task.report("flag", {"time": frame.time, "marks": [mark], "range": distance})
        task.publish({"seen": True, "bearing": bearing, "range": distance})


def is_red(red: int, green: int, blue: int) -> bool:
    return red > 2 * max(green, blue, 30)


@marsupial.skill(
    inputs={"gap": "length", "pace": {"type": "speed", "default": "0.3 m/s"}},
    outputs={"range": "length"},
    reads=["flag"],
    drives=["base"],
)
def approach_flag(task: marsupial.Task) -> marsupial.Data:
    """Turns until the flag is in view, and drives up to it."""
    give_up_at = task.time + 2 * math.pi / SEARCH_RATE
    for flag in task.samples("flag"):
        if flag["seen"] and flag["range"] <= task.inputs["gap"]:
            return {"range": flag["range"]}
        if flag["seen"]:
            task.drive(forward=task.inputs["pace"], turn=STEERING * flag["bearing"])
        elif task.time < give_up_at:
            task.drive(turn=SEARCH_RATE)
        else:
            raise marsupial.Failure("no flag is in view")
    raise marsupial.Failure("the flag's sensor has ended")


marsupial.serve()
