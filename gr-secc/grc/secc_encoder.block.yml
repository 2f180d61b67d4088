id: secc_encoder
label: SECC Encoder
category: '[SECC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: "secc.make_code('knuth', 64, 16, 48)"
- id: length_tag
  label: Length tag
  category: Advanced
  dtype: string
  default: "packet_len"
  hide: part

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

templates:
  imports: from gnuradio import secc
  make: |-
    secc.encoder(
        ${code},
        length_tag=${length_tag},
    )

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Adds a CRC to each packet, whitens it and codes it, so that it obeys the code's
  constraint.

  Input: packets of 1 to 65,535 bytes, as a tagged stream. Input with a missing or wrong
  length tag is counted, logged and dropped.

  Output: channel bits, one a byte, as a tagged stream. Other tags keep their offset in the
  packet, and a coded_payload tag gives the framer the packet's size.

  Code: The code, the same at both ends. [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
