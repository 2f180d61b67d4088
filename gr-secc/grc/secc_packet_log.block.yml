id: secc_packet_log
label: SECC Packet Log
category: '[SECC]'
flags: [python]

parameters:
- id: lines
  label: Lines kept
  dtype: int
  default: "8"
- id: quiet
  label: Quiet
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

asserts:
- "${ lines >= 1  # keep at least one line }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.packet_log(
        ${lines},
        quiet=${quiet},
        length_tag=${length_tag},
    )

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Describes each packet in one line: its number, time, Eb/N0 and content.

  Text is shown as text, a file's packet by its place in the file, and anything else in hex.
  To show the latest lines in a window, give a QT GUI Label the value of a Function Probe
  that calls this block's html.

  Input: packets as a tagged stream.

  Output: none.

  Lines kept: How many of the latest lines to keep. [fixed]

  Quiet: Whether to leave out printing each line, which Companion shows in its console.
  [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
