"""{notice}

Each function takes one vector, or an array with a vector in each row. Results are float64 in either precision.
The first import compiles the C in this file, and later ones find it in a cache.
"""

from __future__ import annotations

import contextlib
import ctypes
#if HAS_INPUTS
import enum
#endif
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from typing import TYPE_CHECKING, Any, Callable, Iterator

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def _constant(*values: float) -> NDArray[np.float64]:
    array = np.array(values, np.float64)
    array.flags.writeable = False
    return array


# {constants}


def contains(x: ArrayLike) -> bool | NDArray[np.bool_]:
    """Whether the limits can be kept for ever from the state x. One that is not finite is never in the set."""
    x = _vectors(x, STATE_COUNT, "x")
    return _answer(_CONTAINS, x.tobytes(), None, None, None) != 0 if x.ndim == 1 else _rows(_CONTAINS, x)[0].astype(np.bool_)


def depth(x: ArrayLike) -> float | NDArray[np.float64]:
    """How deep x lies in the set, as a share of the way to its middle: positive inside, and negative outside."""
    x = _vectors(x, STATE_COUNT, "x")
    return _answer(_DEPTH, x.tobytes(), None, None, None) if x.ndim == 1 else _rows(_DEPTH, x)[0]


#if HAS_INPUTS
def is_safe(x: ArrayLike, u: ArrayLike) -> bool | NDArray[np.bool_]:
    """Whether u is admissible, and leads from x into the safe set under every disturbance."""
    x, u = _vectors(x, STATE_COUNT, "x"), _vectors(u, INPUT_COUNT, "u")
    if x.ndim == u.ndim == 1:
        return _answer(_IS_SAFE, x.tobytes(), u.tobytes(), None, None) != 0
    return _rows(_IS_SAFE, x, u)[0].astype(np.bool_)


def try_filter(x: ArrayLike, desired: ArrayLike) -> tuple[bool | NDArray[np.bool_], NDArray[np.float64]]:
    """Gives (ok, u), where u is the safe input nearest the desired one.

    ok holds for every state in the safe set. Where it does not, u is only the nearest admissible input.
    """
    x, desired = _vectors(x, STATE_COUNT, "x"), _vectors(desired, INPUT_COUNT, "desired")
    if x.ndim == desired.ndim == 1:
        u = np.empty(INPUT_COUNT)
        return _answer(_TRY_FILTER, x.tobytes(), desired.tobytes(), _input_in(u), None) != 0, u
    ok, u = _rows(_TRY_FILTER, x, desired)
    return ok.astype(np.bool_), u


class Outcome(enum.IntEnum):
    """What the guard did."""

    PASSED = 0
    """u is the desired input. It is safe."""
    CORRECTED = 1
    """u is another safe input."""
    RECOVERING = 2
    """No input is known to be safe. u is admissible, and leads back towards the set."""


class Guard:
    """The filter for a control loop, kept between steps. It can be copied and pickled, and serves one thread at a time.

    Guard() serves one plant. Guard(count) serves so many, and takes and gives a row for each.
    """

    outcome: Outcome | NDArray[np.int8] | None
    """Of the last call, or None before the first."""

    def __init__(self, count: int | None = None) -> None:
        self._shape = () if count is None else (count,)
        self._keep(np.zeros((*self._shape, _library.gateway_guard_bytes()), np.uint8))
        self.outcome = None

    def filter(self, x_or_reading: ArrayLike, desired: ArrayLike) -> NDArray[np.float64]:
        """The input to apply at this step. It keeps a reserve, acts early, and from outside the set steers back."""
        seen, desired = _vectors(x_or_reading, _SEEN_COUNT, "x_or_reading"), _vectors(desired, INPUT_COUNT, "desired")
        if seen.ndim == desired.ndim == 1 and not self._shape:
            u = np.empty(INPUT_COUNT)
            self.outcome = _OUTCOMES[_answer(_GUARD, seen.tobytes(), desired.tobytes(), _input_in(u), self._address)]
            return u
        if seen.shape[:-1] != self._shape or desired.shape[:-1] not in ((), self._shape):
            raise ValueError(
                f"This guard takes the shapes {(*self._shape, _SEEN_COUNT)} and {(*self._shape, INPUT_COUNT)}, not "
                f"{seen.shape} and {desired.shape}. Guard(count) takes a row for each of so many plants."
            )
        outcomes, u = _rows(_GUARD, seen, desired, self._address)
        self.outcome = outcomes.astype(np.int8)
        return u

#if HAS_SENSORS
    @property
    def estimate(self) -> NDArray[np.float64]:
        """Of the state at the last call. While the promise holds, the true state is within estimate_error of it."""
        states = np.empty((*self._shape, STATE_COUNT))
        _library.gateway_read_estimates(ctypes.c_size_t(states.size // STATE_COUNT), self._address, _address_of(states))
        return states

#endif
    def reset(self, plants: ArrayLike | None = None) -> None:
        """Starts afresh: every plant, or those that an index or a mask picks."""
        if plants is None:
            self._memory[...] = 0
            self.outcome = None
        elif np.size(plants) > 0:
            self._memory.reshape(-1, self._memory.shape[-1])[np.ravel(plants)] = 0

    def __getstate__(self) -> tuple[str, NDArray[np.uint8], Any]:
        return _NAME, self._memory, self.outcome

    def __setstate__(self, state: tuple[str, NDArray[np.uint8], Any]) -> None:
        name, memory, self.outcome = state
        if name != _NAME:
            raise ValueError("This guard was saved by another controller, or on another kind of machine.")
        self._shape = memory.shape[:-1]
        self._keep(memory.copy())

    def _keep(self, memory: NDArray[np.uint8]) -> None:
        self._memory, self._address = memory, _address_of(memory)


# One call must take few microseconds, so its arguments cross as bytes: ctypes is slow to find an array's address.
_input_in: Callable[[Any], Any] = (ctypes.c_double * INPUT_COUNT).from_buffer
_OUTCOMES = {float(outcome): outcome for outcome in Outcome}
#if HAS_SENSORS
_SEEN_COUNT = READING_COUNT
#else
_SEEN_COUNT = STATE_COUNT
#endif
#endif
_CONTAINS, _DEPTH, _IS_SAFE, _TRY_FILTER, _GUARD = range(5)
_FLOAT64 = np.dtype(np.float64)


def _vectors(values: ArrayLike, length: int, name: str) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype is not _FLOAT64:
        if array.dtype.kind not in "fiub":
            raise TypeError(f"{name} must hold real numbers, not {array.dtype}.")
        array = array.astype(_FLOAT64)
    if array.ndim == 0 and length == 1:
        return array.reshape(1)
    if array.ndim == 0 or array.shape[-1] != length:
        raise ValueError(f"{name} must have the shape ({length},), or (rows, {length}) for many, not {array.shape}.")
    return array


def _rows(
    question: int, x: NDArray[np.float64], desired: NDArray[np.float64] | None = None, guards: ctypes.c_void_p | None = None
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The answers and the inputs for many rows, from one loop in C."""
    shape = x.shape[:-1]
    if desired is not None and desired.shape[:-1] != shape:
        try:
            shape = np.broadcast(x[..., 0], desired[..., 0]).shape
        except ValueError:
            raise ValueError(f"The shapes {x.shape} and {desired.shape} differ in their rows.") from None
        x, desired = np.broadcast_to(x, (*shape, x.shape[-1])), np.broadcast_to(desired, (*shape, INPUT_COUNT))
    x, answers, u = np.require(x, requirements=["C", "A"]), np.empty(shape), np.empty((*shape, INPUT_COUNT))
    if desired is not None:
        u[...] = desired
    _library.gateway_answer_rows(
        question, ctypes.c_size_t(answers.size), _address_of(x), _address_of(u), _address_of(answers), _address_of(u), guards
    )
    return answers, u


def _address_of(array: NDArray[Any]) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


#include "loading.py"


# {sources}

_NAME = _library_name()
_library = _load()
_library.gateway_answer.restype = ctypes.c_double
_library.gateway_answer_rows.restype = None
#if HAS_INPUTS
_library.gateway_guard_bytes.restype = ctypes.c_size_t
#endif
_answer: Callable[..., float] = _library.gateway_answer
