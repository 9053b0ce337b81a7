from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class Link(_message.Message):
    __slots__ = ("product", "quantity", "source", "user", "source_kind", "user_kind", "time", "lateness", "expires")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    USER_FIELD_NUMBER: _ClassVar[int]
    SOURCE_KIND_FIELD_NUMBER: _ClassVar[int]
    USER_KIND_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    LATENESS_FIELD_NUMBER: _ClassVar[int]
    EXPIRES_FIELD_NUMBER: _ClassVar[int]
    product: str
    quantity: float
    source: str
    user: str
    source_kind: str
    user_kind: str
    time: float
    lateness: float
    expires: float
    def __init__(self, product: _Optional[str] = ..., quantity: _Optional[float] = ..., source: _Optional[str] = ..., user: _Optional[str] = ..., source_kind: _Optional[str] = ..., user_kind: _Optional[str] = ..., time: _Optional[float] = ..., lateness: _Optional[float] = ..., expires: _Optional[float] = ...) -> None: ...
