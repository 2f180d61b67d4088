id: secc_modulator
label: SECC OOK Modulator
category: '[SECC]'
flags: [python]

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: "2e6"
- id: bit_rate
  label: Bit rate
  dtype: real
  default: "1e5"
- id: pulse
  label: Pulse
  dtype: enum
  default: "'shaped'"
  options: ["'shaped'", "'rect'"]
  option_labels: ["Shaped", "Rectangular"]
  hide: part
- id: carrier_offset
  label: Carrier offset (Hz)
  dtype: real
  default: "0"
  hide: ${ 'none' if carrier_offset else 'part' }
- id: amplitude
  label: Amplitude
  dtype: real
  default: "0.9"
  hide: part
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
  dtype: byte

outputs:
- domain: stream
  dtype: ${ 'float' if real == 'True' else 'complex' }

asserts:
- "${ bit_rate > 0 and 1 <= sample_rate / bit_rate <= 10000  # a bit must last 1 to 10,000 samples }"
- "${ abs(carrier_offset) < sample_rate / 2  # the carrier must lie within the band }"
- "${ real != 'True' or not carrier_offset  # real samples have no carrier }"
- "${ 0 < amplitude <= 1  # 1 is full scale }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.modulator(
        ${sample_rate},
        ${bit_rate},
        pulse=${pulse},
        carrier_offset=${carrier_offset},
        amplitude=${amplitude},
        length_tag=${length_tag},
        real=${real},
    )
  callbacks:
  - set_sample_rate(${sample_rate})
  - set_bit_rate(${bit_rate})
  - set_carrier_offset(${carrier_offset})
  - set_amplitude(${amplitude})

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  On-off keys a stream of bits.

  Input: bits, one a byte.

  Output: complex or real samples. Tags move with their bits, and length tags then count
  samples.

  Sample rate: In samples a second. [live]

  Bit rate: On air, in bits a second. [live]

  Pulse: "Shaped" edges take far less bandwidth than "Rectangular" ones, and keep their
  energy. [fixed]

  Carrier offset (Hz): In hertz. It moves the signal clear of a radio's DC spike. [live]

  Amplitude: Of an ON bit; 1 is full scale. [live]

  Length tag: The key of the tag that gives a burst's length. [fixed]

  Samples: Whether the samples are floats that give an intensity, as for an LED, not
  complex. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
