"""`--display`, against a stand-in for tev on a port of the test's own."""

import socket
import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.testing import assert_array_equal

from workspace import ASSETS, Pixels, WorkspaceTest

RENDER = f"scrim {ASSETS}/scenes/room/scene.xml --float -q -o out.exr"


def receive_image(server: socket.socket) -> Pixels:
    image = np.zeros(0)
    with server.accept()[0] as connection, connection.makefile("rb") as stream:
        while head := stream.read(6):
            length, kind, _ = struct.unpack("<iBB", head)
            name, body = stream.read(length - 6).split(b"\0", 1)
            assert name == b"out.exr"
            if kind == 4:
                width, height = struct.unpack("<2i", body[:8])
                assert body[8:] == b"\3\0\0\0R\0G\0B\0"
                image = np.full((height, width, 3), np.nan)
            else:
                assert (kind, body[:10]) == (6, b"\3\0\0\0R\0G\0B\0")
                x, y, width, height, *layout = struct.unpack("<4i6q", body[10:74])
                for channel in range(3):
                    values = np.frombuffer(body[74:], "<f4")[layout[channel] :: layout[3 + channel]]
                    image[y : y + height, x : x + width, channel] = values.reshape(height, width)
    return image


class Display(WorkspaceTest):
    def setUp(self) -> None:
        super().setUp()
        self.server = self.enterContext(socket.socket())
        self.server.bind(("127.0.0.1", 0))
        self.server.settimeout(60)
        self.render = f"{RENDER} --display --display-port {self.server.getsockname()[1]}"

    def test_the_viewer_ends_with_the_finished_picture(self) -> None:
        self.server.listen()
        with ThreadPoolExecutor() as pool:
            image = pool.submit(receive_image, self.server)
            self.run_shell(f"{self.render} --res 100x80 --crop 5,7,90,70 --spp 128")
            assert_array_equal(image.result(), self.read_exr("out.exr")["RGB"])

    def test_a_missing_viewer_is_one_warning(self) -> None:
        self.assertEqual(self.run_shell(f"{self.render} --res 32x24").count("no tev viewer"), 1)

    def test_a_viewer_that_reads_nothing_does_not_hold_the_render(self) -> None:
        self.server.listen()
        self.run_shell(f"timeout 60 {self.render} --res 1600x1200 --spp 1 --max-depth 1")
        self.assertEqual(self.read_exr("out.exr")["RGB"].shape, (1200, 1600, 3))
