"""Tags an EXR as data. Blender 5 tags any file of R, G and B channels with its working space, even if it holds depth."""

import struct

PREAMBLE_BYTES = 8
COLOR_ATTRIBUTES = (b"colorInteropID", b"chromaticities")
DATA_ATTRIBUTE = b"colorInteropID\0string\0" + struct.pack("<i", 4) + b"data"


def tag_as_data(path: str) -> None:
    """Rewrites the header of a file with one part. The pixels are copied as they are."""
    with open(path, "rb") as file:
        content = file.read()

    # An attribute is a name, a type, a size and a value. An empty name ends the header.
    header, position = content[:PREAMBLE_BYTES], PREAMBLE_BYTES
    while content[position] != 0:
        name_end = content.index(0, position)
        size_start = content.index(0, name_end + 1) + 1
        end = size_start + 4 + struct.unpack_from("<i", content, size_start)[0]
        if content[position:name_end] not in COLOR_ATTRIBUTES:
            header += content[position:end]
        position = end
    header += DATA_ATTRIBUTE + b"\0"
    position += 1

    # A table then gives each block's place in the file. It ends where the first block starts.
    shift, offsets, first_block = len(header) - position, [], len(content)
    while position < first_block:
        (offset,) = struct.unpack_from("<Q", content, position)
        offsets.append(offset + shift)
        first_block = min(first_block, offset)
        position += 8

    with open(path, "wb") as file:
        file.writelines((header, struct.pack(f"<{len(offsets)}Q", *offsets), memoryview(content)[position:]))
