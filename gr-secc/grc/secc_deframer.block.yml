id: secc_deframer
label: SECC Deframer
category: '[SECC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: "secc.make_code('knuth', 64, 16, 48)"
- id: soft
  label: Bits
  dtype: enum
  default: "False"
  options: ["False", "True"]
  option_labels: ["Hard (byte)", "Soft (float)"]
- id: length_tag
  label: Length tag
  category: Advanced
  dtype: string
  default: "packet_len"
  hide: part

inputs:
- domain: stream
  dtype: ${ 'float' if soft == 'True' else 'byte' }

outputs:
- domain: stream
  dtype: ${ 'float' if soft == 'True' else 'byte' }

asserts:
- "${ 'secc' not in globals() or secc.has_frames(code)  # needs a SECC Code whose range leaves room for a sync word }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.deframer(
        ${code},
        soft=${soft},
        length_tag=${length_tag},
    )

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Finds frames in a stream of bits, joined at any point, and applies any parity in them.

  Frames of another code or format version are counted and logged.

  Input: bits on air, from a demodulator or any other source.

  Output: each frame's coded packet as a tagged stream, with the tags that lay in the frame.

  Code: The code, the same at both ends. [fixed]

  Bits: Whether bits are floats, positive for 1, rather than bytes. That gains over 1 dB.
  Set the demodulator, deframer and decoder alike. [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
