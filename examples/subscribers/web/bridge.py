"""Serves index.html, and gives it the latest step of a running engine. A browser cannot speak ZeroMQ itself.

python bridge.py [--from tcp://127.0.0.1:5556] [--port 8770] [--keys DIR]
"""

import argparse
import json
import sys
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from time import perf_counter

import footfall

TOPIC, FIELD = "step", "step_length_m"
SHOWN_FOR_S = 1.5  # longer than a slow step


class Bridge(ThreadingHTTPServer):
    latest: tuple[dict[str, object], float] = ({}, 0.0)  # a step, and until when it may be shown

    def follow(self, messages):
        while True:
            try:
                message = next(messages)
            except footfall.FootfallError:  # the engine has gone, and may come back
                continue
            if message["flag"]:  # a doubtful step, or `health` of an engine whose samples are stale
                self.latest = {}, 0.0
            elif message["topic"] == TOPIC:
                step = {"side": message["side"], "value": message[FIELD]}
                self.latest = step, perf_counter() + SHOWN_FOR_S - message["age_s"]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        # Another site could point a name of its own at this computer, and then read the steps.
        if self.headers.get("Host", "").partition(":")[0] not in ("127.0.0.1", "localhost"):
            self.send_error(403)
        elif self.path == "/":
            self.answer("text/html; charset=utf-8", Path(__file__).with_name("index.html").read_bytes())
        elif self.path == "/step":
            step, until_s = self.server.latest
            self.answer("application/json", json.dumps(step | {"left_s": until_s - perf_counter()}).encode())
        else:
            self.send_error(404)

    def answer(self, content_type, body):
        with suppress(ConnectionError):  # the page was closed
            self.send_response(200)
            self.send_header("Content-Type", content_type)
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--from", dest="address", default="tcp://127.0.0.1:5556")
    parser.add_argument("--port", type=int, default=8770)
    parser.add_argument("--keys")
    options = parser.parse_args()
    with footfall.subscribe(TOPIC, "health", address=options.address, keys=options.keys) as messages:
        bridge = Bridge(("127.0.0.1", options.port), Handler)
        Thread(target=bridge.serve_forever, daemon=True).start()
        print(f"http://127.0.0.1:{bridge.server_port}/", flush=True)
        bridge.follow(messages)


if __name__ == "__main__":
    try:
        with suppress(KeyboardInterrupt):
            main()
    except (footfall.FootfallError, OSError) as error:
        sys.exit(f"error: {error}")
