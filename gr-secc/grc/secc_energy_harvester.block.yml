id: secc_energy_harvester
label: SECC Energy Harvester
category: '[SECC]'
flags: [python]

parameters:
- id: store
  label: Store
  dtype: real
  default: "24"
- id: drain
  label: Drain
  dtype: real
  default: "0.25"
- id: start
  label: Starting level
  dtype: raw
  default: "None"
  hide: part
- id: signal
  label: Signal
  dtype: enum
  default: "'bits'"
  options: ["'bits'", "'complex'", "'real'"]
  option_labels: ["Bits", "Complex samples", "Real samples"]
  option_attributes:
    port: [byte, complex, float]
  hide: part
- id: sample_rate
  label: Sample rate
  dtype: real
  default: "2e6"
  hide: ${ 'all' if signal == "'bits'" else 'none' }
- id: bit_rate
  label: Bit rate
  dtype: real
  default: "1e5"
  hide: ${ 'all' if signal == "'bits'" else 'none' }
- id: amplitude
  label: Amplitude
  dtype: real
  default: "0.9"
  hide: ${ 'all' if signal == "'bits'" else 'none' }

inputs:
- domain: stream
  dtype: ${ signal.port }

outputs:
- domain: stream
  dtype: float

asserts:
- "${ store >= 0 and drain >= 0  # energy cannot be negative }"
- "${ start is None or 0 <= start <= store  # the store cannot start with more than it holds }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.energy_harvester(
        ${store},
        ${drain},
        start=${start},
        signal=${signal},
        sample_rate=${sample_rate},
        bit_rate=${bit_rate},
        amplitude=${amplitude},
    )
  callbacks:
  - set_store(${store})
  - set_drain(${drain})
  - set_sample_rate(${sample_rate})
  - set_bit_rate(${bit_rate})
  - set_amplitude(${amplitude})

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Models a receiver that lives on the signal: an ON bit brings one unit of energy.

  Input: bits, one a byte; or samples, whose true energy is added up, silence included.

  Output: the store's level after each bit, or each bit's time. An outage tag marks where a
  run of bits starts that the store could not pay for.

  Store: What the store holds, in units of the energy of an ON bit. [live]

  Drain: What each bit costs, in the same units. [live]

  Starting level: The level at the start; None for a full store. [fixed]

  Signal: What comes in. The power of "Complex samples" is its magnitude squared, and that
  of "Real samples" is its value, as for light. For "Bits" the rates and amplitude are not
  used. [fixed]

  Sample rate: In samples a second. [live]

  Bit rate: On air, in bits a second. [live]

  Amplitude: Of an ON bit, as it arrives. [live]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
