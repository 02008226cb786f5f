"""Corrects a query, then types each line of standard input into a Suggest stream.

    pip install grpcio grpcio-reflection
    echo 'cordles scr' | python client.py 127.0.0.1:50051 [QUERY]

The message types come from the server by reflection, so there is no code to generate.
"""

import queue
import sys
import time
from contextlib import suppress
from typing import Any

import grpc
from google.protobuf import descriptor_pool, message_factory
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

SERVICE = "respell.v1.SpellerService"


def method(channel: grpc.Channel, name: str) -> tuple[Any, Any]:
    """A method of the service, and the class of its requests."""
    pool = descriptor_pool.DescriptorPool(ProtoReflectionDescriptorDatabase(channel))
    described = pool.FindServiceByName(SERVICE).methods_by_name[name]
    request, response = map(message_factory.GetMessageClass, (described.input_type, described.output_type))
    bind = channel.stream_stream if described.client_streaming else channel.unary_unary
    return bind(f"/{SERVICE}/{name}", request.SerializeToString, response.FromString), request


class SearchBox:
    """A stream that is opened again when it breaks. Each message holds the whole box."""

    def __init__(self, channel: grpc.Channel) -> None:
        self.suggest, self.request = method(channel, "Suggest")
        self.sequence = 0
        self.open()

    def open(self) -> None:
        self.keystrokes: queue.Queue[Any] = queue.Queue()
        self.answers = self.suggest(iter(self.keystrokes.get, None))

    def close(self) -> None:
        """Waits for the stream to end. Python can hang as it exits if gRPC's threads are still at work on one."""
        self.keystrokes.put(None)
        with suppress(grpc.RpcError):
            next(self.answers, None)

    def type(self, text: str) -> list[str]:
        self.sequence += 1
        for attempt in range(7):
            self.keystrokes.put(self.request(text=text, sequence=self.sequence))
            try:
                return [suggestion.text for suggestion in next(self.answers).suggestions]
            except (grpc.RpcError, StopIteration):
                print("reconnecting", file=sys.stderr)
                self.close()
                time.sleep(0.05 * 2**attempt)
                self.open()
        raise ConnectionError("the server stays out of reach")


def main(address: str = "127.0.0.1:50051", query: str = "gardn hose") -> None:
    with grpc.insecure_channel(address) as channel:
        correct, request = method(channel, "Correct")
        print(query, "->", correct(request(query=query)).suggestions[0].text, flush=True)

        box = SearchBox(channel)
        for line in (line.rstrip("\n") for line in sys.stdin):
            suggestions: list[str] = []
            for end in range(1, len(line) + 1):
                suggestions = box.type(line[:end])
            print(line, "->", *suggestions[:1], flush=True)
        box.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
