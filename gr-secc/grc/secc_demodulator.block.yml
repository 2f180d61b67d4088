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
- id: real
  label: Samples
  dtype: enum
  default: "False"
  options: ["False", "True"]
  option_labels: ["Complex", "Real (float)"]
  hide: part

inputs:
- domain: stream
  dtype: ${ 'float' if real == 'True' else 'complex' }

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
        real=${real},
    )
  callbacks:
  - set_sample_rate(${sample_rate})
  - set_bit_rate(${bit_rate})

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Finds frames at any time, level, phase and carrier, and detects their bits.

  It needs the code to know a frame's sync word and length.

  Input: complex samples, or real ones in either polarity.

  Output: the bits of each whole frame as a tagged stream, with the tags position (the
  sample at which the frame starts), snr_db (Eb/N0, for each bit on air) and carrier_offset
  (Hz). Where a radio tags the input with rx_time and rx_freq, each frame gets those too, as
  they stood at its first sample.

  Code: The code, the same at both ends. [fixed]

  Sample rate: In samples a second; 4 to 10,000 times the bit rate. [live]

  Bit rate: On air, in bits a second. [live]

  Bits: Whether bits are floats, positive for 1, rather than bytes. That gains over 1 dB.
  Set the demodulator, deframer and decoder alike. [fixed]

  Length tag: The key of the tag that gives a frame's length. [fixed]

  Samples: Whether the samples are floats, as from a photodiode or a sound card, not
  complex. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
