"""Lets a kernel share a loop among threads.

Numba's own threads abort after a fork or give up the interpreter's lock, and the choice between
them belongs to the user's program. These exist only inside `with thread_pool(...)`, so a fork
never finds them. The kernel puts a loop's tasks in a queue, and works through it along with the
pool. It holds the interpreter's lock, so there is one loop at a time.

Where the pool does not compile, `parallel_for` is a plain loop, with the same results.
"""

import contextlib
import ctypes
import functools
import itertools
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import overload

from rm_openspiel.executors import usable_threads
from rm_openspiel.kernels.jit import LINKED, helper, kernel, named
from rm_openspiel.kernels.simd import intrinsic

Task = Callable[[int, int, Any], None]
Job = tuple[int, int]  # the addresses of a task and of its arguments

MAX_THREADS = 16  # Memory feeds no more. Scratch arrays have a row for each.
_WORK_PER_THREAD = 1_000_000  # multiply-adds in an iteration; with less, cores wait on each other
_WORK_PER_START = 4_000_000  # and in all of them

# The queue's entries. `_PENDING` holds the first and the end of the tasks that are not yet taken.
_PENDING, _DONE, _TASK, _ARGUMENTS, _POOL, _IDLE = 0, 8, 16, 17, 18, 19
_HALF = 32  # bits
_QUEUE, _SYMBOL = np.zeros(24, np.int64), "rm_openspiel_queue"
_SYSTEM = ctypes.CDLL("kernel32" if sys.platform == "win32" else None)
_YIELD = _SYSTEM.SwitchToThread if sys.platform == "win32" else _SYSTEM.sched_yield
_QUEUE[_IDLE] = ctypes.cast(_YIELD, ctypes.c_void_p).value or 0
binding.add_symbol(_SYMBOL, _QUEUE.ctypes.data)  # Cached code cannot hold an address.
_WORD = ir.IntType(64)
_TASK_TYPE = ir.FunctionType(ir.VoidType(), [_WORD] * 3)
_pool_lock, _pool_ids = threading.Lock(), itertools.count(1)


def thread_pool(work: int, iterations: int) -> contextlib.AbstractContextManager[None]:
    """Threads for the kernels called inside, if iterations of that much work are worth any."""
    threads = min(work // _WORK_PER_THREAD, work * iterations // _WORK_PER_START, MAX_THREADS)
    if threads < 2 or _pool_lock.locked() or (threads := min(threads, usable_threads())) < 2:
        return contextlib.nullcontext()
    if not _pool_compiles():
        problem = f"The thread pool does not compile with Numba {numba.__version__}."
        warnings.warn(f"{problem} Using one thread.", RuntimeWarning, stacklevel=1)
        return contextlib.nullcontext()
    return _pool(threads)


@contextlib.contextmanager
def _pool(size: int) -> Iterator[None]:
    threads = []
    with _pool_lock:
        try:
            _QUEUE[_POOL] = pool_id = next(_pool_ids)  # A thread orphaned by Ctrl-C joins no other.
            with contextlib.suppress(RuntimeError):  # The system allows no more threads.
                for number in range(1, size):
                    thread = threading.Thread(target=_serve, args=(number, pool_id), daemon=True)
                    thread.start()
                    threads.append(thread)
                    _send_elsewhere(thread)
            yield
        finally:
            _QUEUE[_POOL] = 0
            for thread in threads:
                thread.join()


def _send_elsewhere(thread: threading.Thread) -> None:
    """Linux may start a thread on its maker's core, and leave it there for many milliseconds."""
    if sys.platform == "linux" and thread.native_id:
        cores = os.sched_getaffinity(0)
        with contextlib.suppress(OSError):
            os.sched_setaffinity(thread.native_id, cores - {_SYSTEM.sched_getcpu()})
            os.sched_setaffinity(thread.native_id, cores)


def parallel_for(function: Task) -> Callable[[int, int, Any], None]:
    """Turns `function(task, thread, arguments)` into `loop(first, stop, arguments)`, for kernels.

    Tasks run in any order, so no two may write to one place. `thread` chooses a scratch row.
    """
    task = helper(function)
    bind = _binder(task)

    def loop(first: int, stop: int, arguments: Any) -> None:
        raise NotImplementedError("Only kernels can run a loop.")

    def on_pool(first: int, stop: int, arguments: Any) -> None:
        _run(first, stop, bind(arguments))

    def in_order(first: int, stop: int, arguments: Any) -> None:
        for number in range(first, stop):
            task(number, np.int64(0), arguments)  # type: ignore[arg-type]

    pooled, serial = named(on_pool, function), named(in_order, function)

    @overload(loop, jit_options=LINKED | {"forceinline": True}, strict=False)
    def choose(first, stop, arguments) -> Any:  # type: ignore[no-untyped-def]
        return pooled if _pool_compiles() else serial

    return loop


@functools.cache
def _pool_compiles() -> bool:
    """What follows is LLVM's IR, on interfaces that Numba may change without notice."""
    for _ in range(2):  # Ctrl-C can look like a failure, and the cache would keep the slow loops.
        with contextlib.suppress(Exception):
            _probe()
            _serve(0, -1)  # It returns at once, but compiled.
            return True
    return False


def _binder(task: Any) -> Callable[[Any], Job]:
    """Makes what binds arguments to a task. The job lasts until its caller returns."""

    @intrinsic
    def bind(_: Any, arguments: Any) -> Any:
        task.compile(kinds := (types.intp, types.intp, arguments))

        def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            entry = _entry_point(context, builder.module, task.overloads[kinds])
            kept = cgutils.alloca_once_value(builder, given[0])
            addresses = [builder.ptrtoint(pointer, _WORD) for pointer in (entry, kept)]
            return context.make_tuple(builder, signature.return_type, addresses)

        return types.UniTuple(types.intp, 2)(arguments), emit

    return bind


_bind_nothing = _binder(helper(lambda task, thread, arguments: None))


@kernel
def _probe() -> None:
    zero: Any = np.int64(0)  # A literal would compile `_run` anew.
    _run(zero, zero + 1, _bind_nothing(zero))


def _entry_point(context: Any, module: Any, compiled: Any) -> Any:
    """A plain function that runs a task, given the address of its arguments."""
    function = ir.Function(module, _TASK_TYPE, module.get_unique_name("task"))
    function.linkage = "internal"
    builder = ir.IRBuilder(function.append_basic_block())
    kind = context.get_value_type(compiled.signature.args[2])
    arguments = builder.load(builder.inttoptr(function.args[2], kind.as_pointer()))
    context.add_linking_libs([compiled.library])
    given = [*function.args[:2], arguments]
    context.call_internal_no_propagate(builder, compiled.fndesc, compiled.signature, given)
    builder.ret_void()
    return function


@helper
def _run(first: int, stop: int, job: Job) -> None:
    task, arguments = job
    if stop - first < 2 or not _load(_POOL):
        for number in range(first, stop):
            _call(task, number, 0, arguments)
        return
    _store(_TASK, task)
    _store(_ARGUMENTS, arguments)
    _store(_DONE, 0)
    _store(_PENDING, first << _HALF | stop)
    while _load(_DONE) < stop - first:
        _work(0)


@kernel(nogil=True)
def _serve(thread: int, pool_id: int) -> None:
    while _load(_POOL) == pool_id:
        _work(thread)


@helper
def _work(thread: int) -> None:
    """Does one task, or lets another thread have the core.

    Threads work from opposite ends, so that each tends to meet again what its cache holds.
    """
    pending = _load(_PENDING)
    first, stop = pending >> _HALF, pending & (1 << _HALF) - 1
    if first == stop:
        _call(_load(_IDLE), 0, 0, 0)
    elif _replace(_PENDING, pending, pending - 1 if thread % 2 else pending + (1 << _HALF)):
        _call(_load(_TASK), stop - 1 if thread % 2 else first, thread, _load(_ARGUMENTS))
        _count(_DONE)


def _on_queue(result: Any, words: int, act: Callable[..., Any]) -> Any:
    """An atomic operation on an entry of the queue, which takes that many more numbers."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        module = builder.module
        queue = module.globals.get(_SYMBOL) or ir.GlobalVariable(module, _WORD, _SYMBOL)
        outcome = act(builder, builder.gep(queue, [given[0]]), *given[1:])
        return context.get_dummy_value() if result is types.none else outcome

    typed = result(*[types.intp] * (1 + words)), emit
    typers = (lambda _, a: typed), (lambda _, a, b: typed), (lambda _, a, b, c: typed)
    return intrinsic(typers[words])


_load = _on_queue(types.intp, 0, lambda b, at: b.load_atomic(at, "acquire", 8))
_store = _on_queue(types.none, 1, lambda b, at, new: b.store_atomic(new, at, "release", 8))
_count = _on_queue(types.none, 0, lambda b, at: b.atomic_rmw("add", at, _WORD(1), "acq_rel"))
_replace = _on_queue(
    types.boolean, 2, lambda b, at, old, new: b.extract_value(b.cmpxchg(at, old, new, "seq_cst"), 1)
)


@intrinsic
def _call(_: Any, function: Any, task: Any, thread: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        builder.call(builder.inttoptr(given[0], _TASK_TYPE.as_pointer()), given[1:])
        return context.get_dummy_value()

    return types.none(*[types.intp] * 4), emit
