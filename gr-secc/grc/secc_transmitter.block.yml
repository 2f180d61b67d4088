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
  options: ["'off'", "'zeros'", "'fill'", "'carrier'"]
  option_labels: ["Nothing", "Silence", "Legal filler", "Steady carrier"]
- id: gap
  label: Gap (bits)
  dtype: int
  default: "0"
  hide: ${ 'none' if gap else 'part' }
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
- id: fec
  label: FEC rate
  dtype: raw  # not enum, so that it can follow a variable
  default: "None"
  options: ["None", "'3/4'", "'1/2'", "'1/3'"]
  option_labels: ["None", "3/4", "1/2", "1/3"]
  hide: ${ 'none' if fec else 'part' }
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
  hide: ${ pdu == 'True' }
- domain: message
  id: pdus
  optional: true
  hide: ${ pdu != 'True' }

outputs:
- domain: stream
  dtype: ${ 'float' if real == 'True' else 'complex' }

asserts:
- "${ 'secc' not in globals() or secc.has_frames(code)  # needs a SECC Code whose range leaves room for a sync word }"
- "${ bit_rate > 0 and 1 <= sample_rate / bit_rate <= 10000  # a bit must last 1 to 10,000 samples }"
- "${ abs(carrier_offset) < sample_rate / 2  # the carrier must lie within the band }"
- "${ real != 'True' or not carrier_offset  # real samples have no carrier }"
- "${ 0 < amplitude <= 1  # 1 is full scale }"
- "${ idle != \"'carrier'\" or code is None or code.constraint.allows_carrier  # a steady carrier is all ones, but this code bounds the ones from above }"
- "${ fec in (None, '3/4', '1/2', '1/3')  # the FEC rate is None, or one of these in quotes }"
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
        fec=${fec},
        real=${real},
    )
  callbacks:
  - set_sample_rate(${sample_rate})
  - set_bit_rate(${bit_rate})
  - set_gap(${gap})
  - set_carrier_offset(${carrier_offset})
  - set_amplitude(${amplitude})
  - set_fec(${fec})

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Turns packets into samples: encoder, framer and modulator in one.

  With the defaults, the signal keeps the code's guarantee for as long as there are packets
  to send, whatever their data.

  Input: packets of 1 to 65,535 bytes, as a tagged stream or as messages on the port pdus. A
  message is a PDU, or text, which is sent as UTF-8.

  Output: complex or real samples, in bursts whose length tags tile the stream. A packet's
  tags or metadata go with its burst, but not on air.

  Code: The code, the same at both ends. [fixed]

  Sample rate: In samples a second. [live]

  Bit rate: On air, in bits a second. [live]

  Packets: Whether packets come as messages rather than as a tagged stream. [fixed]

  When idle: What to send while no packet waits. "Nothing" suits files and a USRP in burst
  mode, "Silence" keeps a radio fed, and "Legal filler" keeps the guarantee at all times. So
  does "Steady carrier", which also charges an empty tag, but needs a code with no upper
  bound on the ones. [fixed]

  Gap (bits): Bits after each frame. They are silence, which breaks the guarantee, unless
  "When idle" is "Legal filler" or "Steady carrier". [live]

  Pulse: "Shaped" edges take far less bandwidth than "Rectangular" ones, and keep their
  energy. [fixed]

  Carrier offset (Hz): In hertz. It moves the signal clear of a radio's DC spike. [live]

  Amplitude: Of an ON bit; 1 is full scale. [live]

  Lead time (s): Seconds before the first packet, for the radio to settle or a tag to
  charge. They hold filler, unless "When idle" is "Silence" or "Steady carrier". [fixed]

  Tail time (s): Seconds of the same after a packet tagged end_of_file, which push it
  through the radio's buffers. A HackRF needs 21 * 131072 / sample rate. [fixed]

  Most PDUs waiting: The most messages that may wait. Further ones are counted and dropped.
  [fixed]

  Length tag: The key of the tag that gives a packet's length. [fixed]

  FEC rate: The rate of the strong error correction, "1/3", "1/2" or "3/4", if any. The
  receiver needs no setting for it. [live]

  Samples: Whether the samples are floats that give an intensity, as for an LED, not
  complex. [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
