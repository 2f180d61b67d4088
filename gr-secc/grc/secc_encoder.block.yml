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

documentation: |-
  Adds a CRC to each packet, whitens it and codes it, so that the whole output packet obeys
  the code's constraint.

  Input: packets of 1 to 65,535 bytes, as a tagged stream. Input with a missing or wrong
  length tag is counted, logged and dropped.

  Output: channel bits, one a byte, as a tagged stream. Other tags keep their offset in the
  packet.

  Code: the ID of a SECC Code block. Both ends need the same.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
