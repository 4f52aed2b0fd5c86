"""Starts a LibreOffice of our own, and talks to it."""

import importlib
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from uuid import uuid4

# Where Debian's python3-uno is. It suits any Python of the same minor version.
UNO_FOLDER = "/usr/lib/python3/dist-packages"
_contexts = []


@cache
def uno():
    sys.path.append(UNO_FOLDER)
    try:
        return importlib.import_module("uno")
    finally:
        sys.path.remove(UNO_FOLDER)


def is_installed():
    try:
        return bool(shutil.which("soffice") and uno())
    except ImportError:
        return False


def struct(name, *values):
    return uno().createUnoStruct(f"com.sun.star.{name}", *values)


def enum(name, value):
    return uno().Enum(f"com.sun.star.{name}", value)


def options(**values):
    return tuple(
        struct("beans.PropertyValue", name, 0, value, enum("beans.PropertyState", "DIRECT_VALUE"))
        for name, value in values.items()
    )


def service(name):
    return _contexts[-1].ServiceManager.createInstanceWithContext(name, _contexts[-1])


def connect(pipe):
    """The desktop, which holds the open documents."""
    _contexts.append(uno().getComponentContext())
    resolver = service("com.sun.star.bridge.UnoUrlResolver")
    _contexts.append(resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext"))
    return service("com.sun.star.frame.Desktop")


def wait_for(condition, seconds, what):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"{what} did not happen within {seconds} s"
        time.sleep(0.2)
    return found


@contextmanager
def running_office(profile):
    """Yields the name of its pipe, and its desktop. What its macros start ends with it."""
    pipe = f"ftl{uuid4().hex}"
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", f"--accept=pipe,name={pipe};urp;"]
    command += ["--norestore", "--nodefault", "--nologo", "--headless"]
    process = subprocess.Popen(command, start_new_session=True)

    def answered():
        with suppress(uno().getClass("com.sun.star.connection.NoConnectException")):
            return connect(pipe)

    try:
        yield pipe, wait_for(answered, 90, "LibreOffice's start")
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
