"""The faults of a request, as a status that the client can receive."""

import grpc
from google.rpc import error_details_pb2, status_pb2

from apiplan import Fault

#: By default, clients drop metadata above 8 KiB. The status travels as base64, and its message once more beside it.
DEFAULT_BYTES, MOST_BYTES = 5_200, 4_000_000
_MESSAGE_BYTES = 200
#: Enough for the message, the framing and the count of the faults that are left out.
_RESERVE = _MESSAGE_BYTES + 220


def status_of(faults: tuple[Fault, ...], allowance: str) -> status_pb2.Status:
    """`allowance` is the client's word on the size of the status that it can take."""
    is_number = allowance.isascii() and allowance.isdigit() and len(allowance) < 12
    room = max(DEFAULT_BYTES, min(int(allowance), MOST_BYTES) * 7 // 10 if is_number else 0) - _RESERVE
    details = error_details_pb2.BadRequest()
    for fault in faults:
        violation = details.FieldViolation(field=fault.field_path, description=str(fault))
        room -= violation.ByteSize() + 3
        if room < 0:
            rest = len(faults) - len(details.field_violations)
            details.field_violations.add(description=f"{rest} more faults; see apiplan-max-status-bytes to get them")
            break
        details.field_violations.append(violation)
    first = ": ".join(filter(None, [faults[0].field_path, faults[0].message]))
    message = first if len(faults) == 1 else f"{len(faults)} faults, the first in {first}"
    status = status_pb2.Status(
        code=grpc.StatusCode.INVALID_ARGUMENT.value[0],
        message=message.encode()[:_MESSAGE_BYTES].decode(errors="ignore"),
    )
    status.details.add().Pack(details)
    return status
