id: variable_secc_code
label: SECC Code
category: '[SECC]'
flags: [show_id, python]

parameters:
- id: code_name
  label: Code
  dtype: enum
  default: "'knuth'"
  options: ["'polarity'", "'knuth'", "'knuth-tableless'", "'replacement'", "'subblock-enumerative'", "'sliding-enumerative'", "'store'"]
  option_labels: ["polarity", "knuth", "knuth-tableless", "replacement", "subblock-enumerative", "sliding-enumerative", "store"]
- id: window
  label: Window (bits)
  dtype: int
  default: "64"
  hide: ${ 'all' if code_name == "'store'" else 'none' }
- id: min_ones
  label: Fewest ones
  dtype: int
  default: "16"
  hide: ${ 'all' if code_name == "'store'" else 'none' }
- id: max_ones
  label: Most ones
  dtype: int
  default: "48"
  hide: ${ 'all' if code_name == "'store'" else 'none' }
- id: ecc
  label: Error correction
  dtype: enum
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
  hide: ${ 'all' if code_name == "'store'" and ecc == 'False' else 'none' }
- id: length
  label: Codeword length
  dtype: raw
  default: "None"
  hide: part
- id: store
  label: Store
  dtype: real
  default: "12"
  hide: ${ 'none' if code_name == "'store'" else 'all' }
- id: drain
  label: Drain
  dtype: real
  default: "0.75"
  hide: ${ 'none' if code_name == "'store'" else 'all' }
- id: overflow
  label: May overflow
  dtype: enum
  default: "True"
  options: ["True", "False"]
  option_labels: ["Yes", "No"]
  hide: ${ 'none' if code_name == "'store'" else 'all' }

# Making the code here turns the block red with the reason. A grcc that runs on an interpreter
# without gr-secc can still compile the flowgraph.
value: >-
  ${ None if 'secc' not in globals()
  else secc.make_code('store', store=store, drain=drain, overflow=overflow == 'True', length=length, ecc=ecc == 'True') if code_name == "'store'"
  else secc.make_code(eval(code_name), window, min_ones, max_ones, length, ecc == 'True') }

templates:
  imports: from gnuradio import secc
  var_make: |-
    % if code_name == "'store'":
    self.${id} = ${id} = secc.make_code('store', store=${store}, drain=${drain}, overflow=${overflow}, length=${length}, ecc=${ecc})
    % else:
    self.${id} = ${id} = secc.make_code(${code_name}, window=${window}, min_ones=${min_ones}, max_ones=${max_ones}, length=${length}, ecc=${ecc})
    % endif

documentation: |-  # Written from the docstring by scripts/document_blocks.py
  Defines a code and its constraint. Give this block's ID as the Code of the other SECC
  blocks. The command secc design picks these parameters for a harvester, an LED or a
  constraint.

  Input: none.

  Output: none.

  Code: store keeps an energy store from running out. replacement and sliding-enumerative
  bound the ones in every sliding window, and the others in subblocks that lie side by side.
  The enumerative codes take any range, and the others one around half the window; for
  polarity, "Most ones" is the window. [fixed]

  Window (bits): The bits in a window. Given one and no store, "store" takes the store and
  drain that this sliding window guarantees, and keeps those in place of the window. Given
  both, it checks that it keeps the window too. [fixed]

  Fewest ones: The fewest ones in a window. [fixed]

  Most ones: The most ones in a window; by default, all of it. [fixed]

  Error correction: Whether a window code also corrects any errors that lie at least a
  window apart. [fixed]

  Codeword length: The bits in a codeword, n; each code has a good default. [fixed]

  Store: The units of energy that the store holds, where a 1 brings one. [fixed]

  Drain: The units that every bit costs, from 0 to 1, such as 0.75 or "2/3". [fixed]

  May overflow: False if the store must never overflow either, as for a steady light.
  [fixed]

  A [fixed] parameter does not follow a slider; a [live] one does.

file_format: 1
