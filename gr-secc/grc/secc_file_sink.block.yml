id: secc_file_sink
label: SECC File Sink
category: '[SECC]'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: "received.bin"
- id: stop_when_verified
  label: Stop when verified
  dtype: enum
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part
- id: quiet
  label: Quiet
  category: Advanced
  dtype: enum
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: part
- id: length_tag
  label: Length tag
  category: Advanced
  dtype: string
  default: "packet_len"
  hide: part

inputs:
- domain: stream
  dtype: byte

templates:
  imports: from gnuradio import secc
  make: |-
    secc.file_sink(
        ${path},
        stop_when_verified=${stop_when_verified},
        quiet=${quiet},
        length_tag=${length_tag},
    )

documentation: |-
  Puts the packets of a SECC File Source together. An incomplete file is kept under the same
  name with .partial added, and its missing bytes are named; a file already there is
  replaced only by a verified one.

  Input: packets as a tagged stream.

  Output: none.

  File: the name that the file takes once it is verified.

  Stop when verified: ends the flowgraph once a whole file has arrived.

  Quiet: does not print the result at stop.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
