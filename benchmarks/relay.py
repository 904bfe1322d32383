"""A PyZMQ relay that does nothing: the floor for any engine behind two sockets."""

import sys

import zmq

context = zmq.Context()
inlet, outlet = context.socket(zmq.PULL), context.socket(zmq.PUB)
inlet.bind("tcp://127.0.0.1:*")
outlet.bind("tcp://127.0.0.1:*")
print("ready:", inlet.last_endpoint.decode(), outlet.last_endpoint.decode(), file=sys.stderr, flush=True)
while True:
    outlet.send_multipart(inlet.recv_multipart())
