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

documentation: |-
  Finds frames in a stream of bits, joined at any point. Frames of another code or format
  version are counted and logged.

  Input: bits, from a SECC Demodulator or any other source.

  Output: each frame's coded packet as a tagged stream, with the tags that lay in the frame.

  Code: the ID of a SECC Code block. Both ends need the same.

  Bits: soft bits are floats, positive for 1, and gain over 1 dB. Set the demodulator,
  deframer and decoder alike.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
