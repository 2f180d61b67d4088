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

inputs:
- domain: stream
  dtype: byte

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
    )

documentation: |-
  Models a receiver that lives on the energy of the ones. Its summary() gives the counts of
  outages and overflows.

  Input: bits, one a byte.

  Output: the store's level after each bit. An outage tag marks where a run of outages
  starts.

  Store: what the store holds, in units of the energy of a one.

  Drain: what each bit costs.

  Starting level: None for a full store.

file_format: 1
