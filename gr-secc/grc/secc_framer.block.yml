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
  options: ["'off'", "'zeros'", "'fill'", "'carrier'"]
  option_labels: ["Nothing", "Silence", "Legal filler", "Steady carrier"]
- id: gap
  label: Gap (bits)
  dtype: int
  default: "0"
  hide: ${ 'none' if gap else 'part' }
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
- id: fec
  label: FEC rate
  dtype: raw  # not enum, so that it can follow a variable
  default: "None"
  options: ["None", "'3/4'", "'1/2'", "'1/3'"]
  option_labels: ["None", "3/4", "1/2", "1/3"]
  hide: ${ 'none' if fec else 'part' }

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- "${ 'secc' not in globals() or secc.has_frames(code)  # needs a SECC Code whose range leaves room for a sync word }"
- "${ idle != \"'carrier'\" or code is None or code.constraint.allows_carrier  # a steady carrier is all ones, but this code bounds the ones from above }"
- "${ fec in (None, '3/4', '1/2', '1/3')  # the FEC rate is None, or one of these in quotes }"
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
        fec=${fec},
    )
  callbacks:
  - set_gap(${gap})
  - set_bit_rate(${bit_rate})
  - set_fec(${fec})

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Puts preamble, sync word and header before each coded packet, and any parity after it.

  The whole frame obeys the code's constraint, and so does the joint between two frames.

  Input: channel bits as a tagged stream, from an encoder with the same code, or stored from
  one. Other packets are counted, logged and dropped.

  Output: bits on air, one a byte. Each frame with its gap, and each idle stretch, has a
  length tag. A packet's own tags go with its frame.

  Code: The code, the same at both ends. [fixed]

  When idle: What to send while no packet waits. "Nothing" suits files, "Silence" keeps a
  radio fed, and "Legal filler" keeps the guarantee at all times. So does "Steady carrier",
  which also charges an empty tag, but needs a code with no upper bound on the ones. [fixed]

  Gap (bits): Bits after each frame. They are silence, which breaks the guarantee, unless
  "When idle" is "Legal filler" or "Steady carrier". [live]

  Bit rate: In bits a second. It only paces the idle output. [live]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  FEC rate: The rate of the strong error correction, "1/3", "1/2" or "3/4", if any. The
  receiver needs no setting for it. [live]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
