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

documentation: |-
  Counts the ones in every window, and the windows that break the code's constraint. Its
  summary() gives the counts.

  Input: bits, one a byte. Subblocks count from the first bit and from each length tag.

  Output: for each bit, the ones in the latest whole window. A violation tag marks where a
  run of violations starts.

  Code: the ID of a SECC Code block. Both ends need the same.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
