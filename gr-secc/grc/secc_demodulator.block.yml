id: secc_demodulator
label: SECC OOK Demodulator
category: '[SECC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: "secc.make_code('knuth', 64, 16, 48)"
- id: sample_rate
  label: Sample rate
  dtype: real
  default: "2e6"
- id: bit_rate
  label: Bit rate
  dtype: real
  default: "1e5"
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
  dtype: complex

outputs:
- domain: stream
  dtype: ${ 'float' if soft == 'True' else 'byte' }

asserts:
- "${ 'secc' not in globals() or secc.has_frames(code)  # needs a SECC Code whose range leaves room for a sync word }"
- "${ bit_rate > 0 and 4 <= sample_rate / bit_rate <= 10000  # a bit must last 4 to 10,000 samples }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.demodulator(
        ${code},
        ${sample_rate},
        ${bit_rate},
        soft=${soft},
        length_tag=${length_tag},
    )

documentation: |-
  Finds frames at any time, level, phase and carrier, and detects their bits. It needs the
  code to know a frame's sync word and length.

  Input: complex samples.

  Output: the bits of each whole frame as a tagged stream, with the tags position (the
  sample at which the frame starts), snr_db (Eb/N0) and carrier_offset (Hz).

  Code: the ID of a SECC Code block. Both ends need the same.

  Sample rate: in samples a second.

  Bit rate: on air, in bits a second.

  Bits: soft bits are floats, positive for 1, and gain over 1 dB. Set the demodulator,
  deframer and decoder alike.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
