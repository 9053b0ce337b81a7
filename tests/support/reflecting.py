"""A client that knows nothing of the service but what reflection tells it."""

from google.protobuf import descriptor_pool, json_format, message_factory
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase


def solve_by_reflection(channel, request):
    """Takes and yields parsed JSON."""
    database = ProtoReflectionDescriptorDatabase(channel)
    services = map(descriptor_pool.DescriptorPool(database).FindServiceByName, database.get_services())
    (method,) = (method for service in services for method in service.methods if method.name == "Solve")
    asked, answered = map(message_factory.GetMessageClass, (method.input_type, method.output_type))
    call = channel.unary_stream(
        f"/{method.containing_service.full_name}/Solve", asked.SerializeToString, answered.FromString
    )
    for response in call(json_format.ParseDict(request, asked())):
        yield json_format.MessageToDict(response, preserving_proto_field_name=True)
