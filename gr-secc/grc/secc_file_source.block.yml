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

outputs:
- domain: stream
  dtype: byte

asserts:
- "${ 1 <= packet_size <= 65535  # a packet holds 1 to 65,535 bytes }"
- "${ repeat >= 1  # send at least one copy }"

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
    )

documentation: |-
  Cuts a file into packets, with its size and SHA-256 before and after each copy.

  Input: none.

  Output: packets as a tagged stream. The last is tagged end_of_file.

  File: the file to send. The default is a text file that comes with Python.

  Packet size: the file's bytes in each packet.

  Copies: the sink merges the copies, so each one mends what the others lost.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
