id: secc_decoder
label: SECC Decoder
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
  dtype: byte

templates:
  imports: from gnuradio import secc
  make: |-
    secc.decoder(
        ${code},
        soft=${soft},
        length_tag=${length_tag},
    )

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Undoes the encoder. A packet whose CRC fails is counted and dropped.

  Input: channel bits as a tagged stream, from an encoder or a deframer.

  Output: the packets' bytes as a tagged stream, with their tags and corrected_bits.

  Code: The code, the same at both ends. [fixed]

  Bits: Whether bits are floats, positive for 1, rather than bytes. That gains over 1 dB.
  Set the demodulator, deframer and decoder alike. [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
