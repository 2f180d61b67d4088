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

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Puts a file source's packets together, and gives the file its name once it is verified.

  At every stop, an incomplete file is kept with .partial added to the name, and its missing
  bytes are named. If the flowgraph starts again, so does the transfer, from where it was. A
  file that is already there is replaced only by a verified one.

  Input: packets as a tagged stream.

  Output: none.

  File: The name that the file takes once it is verified. [fixed]

  Stop when verified: Whether to end the flowgraph once a whole file has arrived. Started
  again, it waits for another. [fixed]

  Quiet: Whether to leave out the line that gives the result at each stop. [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
