"""Prints the records of `graphar sample --format tfrecord`, by kind, once their framing is verified."""

import json
import struct
import sys
from pathlib import Path

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory, unknown_fields
from tfrecord.reader import tfrecord_iterator
from tfrecord.writer import TFRecordWriter

# Each field is NUMBER TYPE NAME, with * after the type of a repeated one.
MESSAGES = {
    "Node": ["1 uint32 id", "2 uint32 type", "3 float* features"],
    "Edge": ["1 uint32 src", "2 uint32 dst", "3 uint32 type", "4 float* features"],
    "Graph": ["2 Node* nodes", "3 Edge* edges"],
    "Label": ["1 string name", "2 int32 value"],
    "rooted_neighborhoods": ["1 Node root", "2 Graph graph"],
    "node_classification": ["1 Node root", "2 Graph graph", "3 Label* labels"],
    "link_prediction": ["1 Node root", "2 Edge* negatives", "3 Graph graph", "4 Edge* positives"],
}

Field = descriptor_pb2.FieldDescriptorProto
schema = descriptor_pb2.FileDescriptorProto(name="samples.proto", syntax="proto3")
for name, fields in MESSAGES.items():
    message = schema.message_type.add(name=name)
    for number, kind, field_name in map(str.split, fields):
        label = Field.LABEL_REPEATED if kind.endswith("*") else Field.LABEL_OPTIONAL
        field = message.field.add(name=field_name, number=int(number), label=label)
        kind = kind.rstrip("*")
        if kind in MESSAGES:
            field.type, field.type_name = Field.TYPE_MESSAGE, f".{kind}"
        else:
            field.type = getattr(Field, f"TYPE_{kind.upper()}")
types = descriptor_pool.DescriptorPool().AddSerializedFile(schema.SerializeToString()).message_types_by_name


def plain(value):
    if isinstance(value, (int, float, str)):
        return value
    if not hasattr(value, "DESCRIPTOR"):
        return [plain(item) for item in value]
    assert len(unknown_fields.UnknownFieldSet(value)) == 0
    return {field.name: plain(getattr(value, field.name)) for field in value.DESCRIPTOR.fields}


def records(path):
    found = [bytes(record) for record in tfrecord_iterator(str(path))]
    # The reader skips the checksums, so the file is compared with one framed by the writer's.
    parts = [part for record in found for part in (struct.pack("<Q", len(record)), record)]
    assert path.read_bytes() == b"".join(part + TFRecordWriter.masked_crc(part) for part in parts)
    return found


def samples(folder):
    parse = message_factory.GetMessageClass(types[folder.name]).FromString
    return [plain(parse(record)) for path in sorted(folder.iterdir()) for record in records(path)]


print(json.dumps({one.name: samples(one) for one in Path(sys.argv[1], "records").iterdir() if one.is_dir()}))
