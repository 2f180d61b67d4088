id: secc_framer
label: SECC Framer
category: '[SECC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: "secc.make_code('knuth', 64, 16, 48)"
- id: idle
  label: When idle
  dtype: enum
  default: "'off'"
  options: ["'off'", "'zeros'", "'fill'"]
  option_labels: ["Nothing", "Silence", "Legal filler"]
- id: gap
  label: Gap (bits)
  dtype: int
  default: "32"
  hide: part
- id: bit_rate
  label: Bit rate
  dtype: real
  default: "1e5"
  hide: ${ 'all' if idle == "'off'" else 'none' }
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

asserts:
- "${ 'secc' not in globals() or secc.has_frames(code)  # needs a SECC Code whose range leaves room for a sync word }"
- "${ gap >= 0  # a gap cannot be negative }"
- "${ bit_rate > 0  # the bit rate must be positive }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.framer(
        ${code},
        idle=${idle},
        gap=${gap},
        bit_rate=${bit_rate},
        length_tag=${length_tag},
    )

documentation: |-
  Puts preamble, sync word and header before each coded packet. The whole frame obeys the
  constraint.

  Input: packets from a SECC Encoder with the same code.

  Output: bits on air, one a byte. Each frame with its gap, and each idle stretch, has a
  length tag.

  Code: the ID of a SECC Code block. Both ends need the same.

  When idle: Nothing suits files and a USRP in burst mode. Silence keeps a Soapy radio fed.
  Legal filler keeps the constraint from the first bit to the last, in gaps too, and keeps
  the transmitter on.

  Gap (bits): the pause after each frame.

  Bit rate: paces the idle output; nothing else uses it.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
