id: secc_transmitter
label: SECC Transmitter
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
- id: idle
  label: When idle
  dtype: enum
  default: "'off'"
  options: ["'off'", "'zeros'", "'fill'"]
  option_labels: ["Nothing", "Silence", "Legal filler"]
- id: gap
  label: Gap (bits)
  dtype: int
  default: "32"
  hide: part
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
- id: lead_time
  label: Lead time (s)
  category: Advanced
  dtype: real
  default: "0"
  hide: part
- id: tail_time
  label: Tail time (s)
  category: Advanced
  dtype: real
  default: "0"
  hide: part
- id: max_queue
  label: Most PDUs waiting
  category: Advanced
  dtype: int
  default: "4096"
  hide: ${ 'part' if pdu == 'True' else 'all' }
- id: length_tag
  label: Length tag
  category: Advanced
  dtype: string
  default: "packet_len"
  hide: part

inputs:
- domain: stream
  dtype: byte
  hide: ${ pdu == 'True' }
- domain: message
  id: pdus
  optional: true
  hide: ${ pdu != 'True' }

outputs:
- domain: stream
  dtype: complex

asserts:
- "${ 'secc' not in globals() or secc.has_frames(code)  # needs a SECC Code whose range leaves room for a sync word }"
- "${ bit_rate > 0 and 1 <= sample_rate / bit_rate <= 10000  # a bit must last 1 to 10,000 samples }"
- "${ abs(carrier_offset) < sample_rate / 2  # the carrier must lie within the band }"
- "${ 0 < amplitude <= 1  # 1 is full scale }"
- "${ gap >= 0  # a gap cannot be negative }"
- "${ 0 <= lead_time <= 60 and 0 <= tail_time <= 60  # pauses last 0 to 60 seconds }"
- "${ max_queue >= 1  # the queue must hold a PDU }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.transmitter(
        ${code},
        ${sample_rate},
        ${bit_rate},
        pdu=${pdu},
        idle=${idle},
        gap=${gap},
        pulse=${pulse},
        carrier_offset=${carrier_offset},
        amplitude=${amplitude},
        lead_time=${lead_time},
        tail_time=${tail_time},
        max_queue=${max_queue},
        length_tag=${length_tag},
    )

documentation: |-
  Encoder, framer and modulator in one. Every frame obeys the code's constraint, whatever
  the data.

  Input: packets of 1 to 65,535 bytes, as a tagged stream or as PDUs.

  Output: complex samples, in bursts whose length tags tile the stream. A packet's tags or
  metadata go with its burst.

  Code: the ID of a SECC Code block. Both ends need the same.

  Sample rate: in samples a second.

  Bit rate: on air, in bits a second.

  Packets: as a tagged stream or as PDUs.

  When idle: Nothing suits files and a USRP in burst mode. Silence keeps a Soapy radio fed.
  Legal filler keeps the constraint from the first bit to the last, in gaps too, and keeps
  the transmitter on.

  Gap (bits): the pause after each frame.

  Pulse: shaped edges take far less bandwidth.

  Carrier offset (Hz): moves the signal clear of a radio's DC spike.

  Amplitude: of an ON bit; 1 is full scale.

  Lead time (s): a pause before the first packet, for the radio to settle.

  Tail time (s): a pause after the last packet of a SECC File Source. A HackRF loses what is
  queued at stop, so it needs 17 * 131072 / sample rate.

  Most PDUs waiting: further PDUs are counted and dropped.

  Length tag: the key of the tag that gives a packet's length.

file_format: 1
