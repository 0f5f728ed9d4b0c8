"""The process that runs one command for the package. It is started as a script, and imports little so as to start soon.

Its arguments are in a file, with a NUL after each. If it has a function to ask, it prints each request after a `?`,
and reads a line that starts with `+` for a reply or with `-` for a failure.
"""

import _queue
import _thread
import os
import sys
import time
from importlib.machinery import ExtensionFileLoader, ModuleSpec

SIGTERM = 15


def main(library: str, role: str, folder: str) -> int:
    loader = ExtensionFileLoader("_native", library)
    native = loader.create_module(ModuleSpec("_native", loader, origin=library))
    loader.exec_module(native)
    replies: _queue.SimpleQueue[bytes] = _queue.SimpleQueue()
    turn = _thread.allocate_lock()

    def listen() -> None:
        """Our input closes when the caller has gone or wants us to stop."""
        with open(0, "rb", closefd=False) as lines:
            for line in lines:
                replies.put(line)
        os.kill(os.getpid(), SIGTERM)
        # A question that is still open must fail only once the signal has been seen, or it would count as a crash.
        time.sleep(0.1)
        replies.put(b"")

    def ask(request: str) -> tuple[bool, str]:
        with turn:
            sys.stdout.buffer.write(f"?{request}\n".encode())
            sys.stdout.buffer.flush()
            line = replies.get()
            if not line:
                replies.put(line)
        return line.startswith(b"+"), line[1:].decode().rstrip("\n")

    _thread.start_new_thread(listen, ())
    with open(os.path.join(folder, "arguments"), "rb") as file:
        arguments = [os.fsdecode(argument) for argument in file.read().split(b"\0")[:-1]]
    return int(native.run(arguments, ask if role == "asks" else None))


if __name__ == "__main__":
    # An orderly end would wait for the thread that reads.
    os._exit(main(*sys.argv[1:]))
