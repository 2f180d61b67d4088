id: secc_constraint_monitor
label: SECC Constraint Monitor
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
  dtype: float

templates:
  imports: from gnuradio import secc
  make: |-
    secc.constraint_monitor(
        ${code},
        length_tag=${length_tag},
    )

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Watches bits for any stretch that breaks a code's constraint.

  Input: bits, one a byte. Subblocks count from the first bit and from each length tag.

  Output: for each bit, the ones in the latest whole window; for the store code, the store's
  level. A violation tag, which holds that value, marks where a run of violations starts.

  Code: The code, or just its constraint. [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
