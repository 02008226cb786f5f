"""The protocol's classes, made from its descriptors. Generated code would tie users to one version of protobuf."""

from importlib.resources import files
from typing import Any

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

POOL = descriptor_pool.DescriptorPool()
for file in descriptor_pb2.FileDescriptorSet.FromString((files("respell") / "descriptors.bin").read_bytes()).file:
    POOL.Add(file)


def method(channel: grpc.Channel, service: str, name: str) -> tuple[Any, Any]:
    """A method of a service, and the class of its requests."""
    described = POOL.FindServiceByName(f"respell.v1.{service}").methods_by_name[name]
    request, response = map(message_factory.GetMessageClass, (described.input_type, described.output_type))
    bind = channel.stream_stream if described.client_streaming else channel.unary_unary
    return bind(f"/respell.v1.{service}/{name}", request.SerializeToString, response.FromString), request


def choice(message: Any, field: str) -> Any:
    """The value of an enum as a word, such as `offer` for VERDICT_OFFER, or None if it is not set or not known."""
    number = getattr(message, field)
    value = message.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number.get(number)
    return value.name.rpartition("_")[2].lower() if number and value else None
