"""Reads, appends, links and lists the files of /data. componentize-py makes a component of it."""

import errno
import os
import socket
import time

from wit_world import exports


def read(path):
    with open(path) as file:
        return file.read()


def fill(path):
    with open(path, "wb") as file:
        # This C library turns every error of a stream into EIO, and pwrite uses none.
        for offset in range(0, 1 << 30, 10_000):
            os.pwrite(file.fileno(), bytes(10_000), offset)


def failure(call, *args):
    try:
        call(*args)
    except OSError as error:
        return errno.errorcode[error.errno]


class Run(exports.Run):
    def run(self):
        print("read", repr(read("/data/notes.txt")))
        with open("/data/notes.txt", "a") as notes:
            notes.write("second\n")
        os.link("/data/notes.txt", "/data/sub/hard")
        os.symlink("sub/hard", "/data/soft")
        print("linked", repr(read("/data/soft")), os.readlink("/data/soft"), os.stat("/data/soft").st_nlink)
        print("same", os.path.samefile("/data/sub/hard", "/data/notes.txt"))
        os.rename("/data/sub/old.txt", "/data/sub/new.txt")
        for top, directories, files in os.walk("/data"):
            print("list", top, directories, files)
        print("errors", failure(os.rmdir, "/data/sub"), failure(read, "/data/missing"), failure(socket.socket))
        if "FILL" in os.environ:
            print("filled", failure(fill, os.environ["FILL"]))
        time.sleep(0.001)
        print("greeting", os.environ["GREETING"], flush=True)
