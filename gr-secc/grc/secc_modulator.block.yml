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

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: complex

asserts:
- "${ bit_rate > 0 and 1 <= sample_rate / bit_rate <= 10000  # a bit must last 1 to 10,000 samples }"
- "${ abs(carrier_offset) < sample_rate / 2  # the carrier must lie within the band }"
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
    )

documentation: |-
  On-off keys a stream of bits.

  Input: bits, one a byte.

  Output: complex samples. Tags move with their bits, and length tags then count samples.

  Sample rate: in samples a second.

  Bit rate: on air, in bits a second.

  Pulse: shaped edges take far less bandwidth.

  Carrier offset (Hz): moves the signal clear of a radio's DC spike.

  Amplitude: of an ON bit; 1 is full scale.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
