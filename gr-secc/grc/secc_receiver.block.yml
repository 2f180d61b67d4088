id: secc_receiver
label: SECC Receiver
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
- id: pdu
  label: Packets
  dtype: enum
  default: "False"
  options: ["False", "True"]
  option_labels: ["Tagged stream", "PDUs"]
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
  dtype: byte
  hide: ${ pdu == 'True' }
- domain: message
  id: pdus
  optional: true
  hide: ${ pdu != 'True' }

asserts:
- "${ 'secc' not in globals() or secc.has_frames(code)  # needs a SECC Code whose range leaves room for a sync word }"
- "${ bit_rate > 0 and 4 <= sample_rate / bit_rate <= 10000  # a bit must last 4 to 10,000 samples }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.receiver(
        ${code},
        ${sample_rate},
        ${bit_rate},
        pdu=${pdu},
        length_tag=${length_tag},
        real=${real},
    )
  callbacks:
  - set_sample_rate(${sample_rate})
  - set_bit_rate(${bit_rate})

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Turns samples into packets: demodulator, deframer and soft decoder in one.

  It finds each frame's time, level, clock and carrier, and any error correction, by itself.

  Input: complex samples, with the carrier within 30% of the sample rate from the centre; or
  real ones, in either polarity.

  Output: the packets whose CRC holds, as a tagged stream or as PDUs on the port pdus. Their
  tags or metadata are position (the sample at which the frame starts), snr_db (Eb/N0, for
  each bit on air), carrier_offset (Hz) and corrected_bits. Where a radio tags the input
  with rx_time and rx_freq, each packet gets those too, as they stood at its first sample.

  Code: The code, the same at both ends. [fixed]

  Sample rate: In samples a second; 4 to 10,000 times the bit rate. [live]

  Bit rate: On air, in bits a second. [live]

  Packets: Whether packets leave as PDUs rather than as a tagged stream. [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  Samples: Whether the samples are floats, as from a photodiode or a sound card, not
  complex. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
