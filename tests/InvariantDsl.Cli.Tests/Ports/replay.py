"""Puts each plant's calls to its module, one at a time and in batches, and then tries what callers get wrong."""

import copy
import pickle

import numpy as np
import plant0, plant1, plant2, plant3


def answers(plant, guard, x, desired):
    found = [plant.contains(x), plant.depth(x)]
    if guard:
        found += [plant.is_safe(x, desired), *plant.try_filter(x, desired)]
    return found


def guarded(plant, guard, x, desired):
    if not guard:
        return []
    is_sensed = hasattr(plant, "READING_COUNT")
    u = guard.filter(x[..., :1] if is_sensed else x, desired)
    return [guard.outcome, u, *([guard.estimate] if is_sensed else [])]


def refuses(fault, words, call, *arguments):
    try:
        call(*arguments)
    except fault as caught:
        assert words in str(caught), caught
    else:
        raise AssertionError(f"{call} took {arguments}")


for plant in plant0, plant1, plant2, plant3:
    n, m, name = plant.STATE_COUNT, plant.INPUT_COUNT, plant.__name__
    calls = np.fromfile(name + ".calls").reshape(-1, n + m)
    xs, wishes, start = np.asfortranarray(calls[:, :n]), calls[:, n:], getattr(plant, "estimate_error", [])
    one, three = (plant.Guard(), plant.Guard(3)) if m else (None, None)
    alone, flown = [], []
    for step, (x, desired) in enumerate(zip(xs, wishes)):
        alone += answers(plant, one, x, desired) + guarded(plant, one, x, desired.tolist())
        flown.append(np.hstack([[], *(each[1] for each in guarded(plant, three, np.stack([-x, x, x / 2]), desired))]))
        if m and step % 40 == 0:
            old, one, three = one, copy.copy(one), pickle.loads(pickle.dumps(three))
            old.reset()
            three.reset([True, False, True])
    np.hstack([start, *alone]).tofile(name + ".alone")
    np.hstack([start, np.column_stack([*answers(plant, one, xs, wishes), flown]).ravel()]).tofile(name + ".batch")

guard = plant2.Guard()
first = guard.filter(0.4, 2), guard.estimate
guard.filter(reading=0.401, desired=2)
guard.reset()
assert guard.outcome is None and np.array_equal(np.hstack([guard.filter(0.4, 2), guard.estimate]), np.hstack(first))
assert isinstance(guard.outcome, plant2.Outcome) and plant0.contains([0, 0]) is True
assert plant0.try_filter(np.zeros((4, 1, 2), np.float32), np.zeros((3, 1), int))[1].shape == (4, 3, 1)
assert plant0.depth(np.zeros((0, 2))).shape == (0,) and (plant0.STATE_LAMBDA, plant0.STATE_THETA) == (0, 1)
refuses(ValueError, "x must have the shape (2,)", plant0.contains, [1, 2, 3])
refuses(ValueError, "not (2, 1)", plant0.depth, [[1], [2]])
refuses(ValueError, "desired must", plant0.try_filter, np.zeros((3, 2)), [1, 2, 3])
refuses(ValueError, "differ in their rows", plant0.is_safe, np.zeros((3, 2)), np.zeros((2, 1)))
refuses(ValueError, "Guard(count)", plant0.Guard().filter, np.zeros((3, 2)), 0)
refuses(ValueError, "Guard(count)", plant0.Guard(3).filter, [0, 0], 0)
refuses(ValueError, "reading must", guard.filter, [0, 0], 0)
refuses(ValueError, "another controller", plant0.Guard().__setstate__, guard.__getstate__())
for wrong in None, 1j, "1":
    refuses(TypeError, "real numbers", plant0.try_filter, [0, 0], wrong)
print(*plant0.STATE_NAMES, *plant0.INPUT_NAMES)
