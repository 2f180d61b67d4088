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

inputs:
- domain: stream
  dtype: complex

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
    )

documentation: |-
  Demodulator, deframer and soft decoder in one. Its summary() gives the counts of good, bad
  and foreign frames.

  Input: complex samples, with the carrier anywhere within 30% of the sample rate from the
  centre.

  Output: the packets whose CRC holds, as a tagged stream or as PDUs, with the tags or
  metadata corrected_bits, position (the sample at which the frame starts), snr_db (Eb/N0)
  and carrier_offset (Hz).

  Code: the ID of a SECC Code block. Both ends need the same.

  Sample rate: in samples a second.

  Bit rate: on air, in bits a second.

  Packets: as a tagged stream or as PDUs.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
