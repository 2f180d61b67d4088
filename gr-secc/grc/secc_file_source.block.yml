id: secc_file_source
label: SECC File Source
category: '[SECC]'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_open
  default: "os.__file__"
- id: packet_size
  label: Packet size
  dtype: int
  default: "1024"
- id: repeat
  label: Copies
  dtype: int
  default: "1"
  hide: part
- id: length_tag
  label: Length tag
  category: Advanced
  dtype: string
  default: "packet_len"
  hide: part
- id: repair
  label: Repair share
  dtype: real
  default: "0"
  hide: ${ 'none' if repair else 'part' }

outputs:
- domain: stream
  dtype: byte

asserts:
- "${ 1 <= packet_size <= 65535  # a packet holds 1 to 65,535 bytes }"
- "${ repeat >= 1  # send at least one copy }"
- "${ repair >= 0  # the repair share cannot be negative }"

templates:
  imports: |-
    import os
    from gnuradio import secc
  make: |-
    secc.file_source(
        ${path},
        ${packet_size},
        ${repeat},
        length_tag=${length_tag},
        repair=${repair},
    )

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Cuts a file into packets, with its size and SHA-256 before and after each copy.

  GNU Radio empties its buffers at every restart or unlock, so the source then sends its
  last 256 KiB again.

  Input: none.

  Output: packets as a tagged stream. The last is tagged end_of_file.

  File: The file to send. [fixed]

  Packet size: The file's bytes in each packet. [fixed]

  Copies: How many copies to send. The sink merges them, so each mends what the others lost.
  [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  Repair share: Repair packets to add, as a share of the file's: 0.3 is 30%. The sink then
  rebuilds the file from almost any packets that add up to its size. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
