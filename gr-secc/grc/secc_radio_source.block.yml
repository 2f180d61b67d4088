id: secc_radio_source
label: SECC Radio Source
category: '[SECC]'
flags: [python, throttle]

parameters:
- id: device
  label: Device
  dtype: string
  default: ""
- id: recording
  label: Recording
  dtype: file_open
  default: ""
- id: sample_rate
  label: Sample rate
  dtype: real
  default: "2e6"
- id: frequency
  label: Centre frequency (Hz)
  dtype: real
  default: "433.67e6"
- id: gain
  label: Gain (dB)
  dtype: real
  default: "16"

outputs:
- domain: stream
  dtype: complex

asserts:
- "${ not (device and recording)  # give a device or a recording, not both }"
- "${ sample_rate > 0  # the sample rate must be positive }"

templates:
  imports: from gnuradio import secc
  make: |-
    secc.radio_source(
        ${device},
        ${recording},
        sample_rate=${sample_rate},
        frequency=${frequency},
        gain=${gain},
    )
  callbacks:
  - set_frequency(${frequency})
  - set_gain(${gain})

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Receives from a SoapySDR radio, or with no device plays a recording as if it were one.

  A recording plays in a loop, in real time. Changing the frequency then shifts it, and what
  leaves the band is lost; changing the gain scales it.

  Input: none.

  Output: complex samples.

  Device: A SoapySDR device, such as driver=rtlsdr; empty for a recording. [fixed]

  Recording: A file of I and Q in any format that secc rx reads. If this is empty too, an
  example plays: messages as secc tx sends them by default, 250 kHz above the centre, with
  simulated noise. [fixed]

  Sample rate: In samples a second. A radio may round it, and a recording may have its own.
  [fixed]

  Centre frequency (Hz): The centre of the band, in hertz. A recording may have its own.
  [live]

  Gain (dB): In dB. A recording plays at its own level at the first gain. [live]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
