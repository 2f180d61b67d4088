id: variable_secc_code
label: SECC Code
category: '[SECC]'
flags: [show_id, python]

parameters:
- id: code_name
  label: Code
  dtype: enum
  default: "'knuth'"
  options: ["'polarity'", "'knuth'", "'knuth-tableless'", "'replacement'", "'subblock-enumerative'", "'sliding-enumerative'"]
  option_labels: ["polarity", "knuth", "knuth-tableless", "replacement", "subblock-enumerative", "sliding-enumerative"]
- id: window
  label: Window (bits)
  dtype: int
  default: "64"
- id: min_ones
  label: Fewest ones
  dtype: int
  default: "16"
- id: max_ones
  label: Most ones
  dtype: int
  default: "48"
- id: ecc
  label: Error correction
  dtype: enum
  default: "False"
  options: ["False", "True"]
  option_labels: ["No", "Yes"]
- id: length
  label: Codeword length
  dtype: raw
  default: "None"
  hide: part

# Making the code here turns the block red with the reason. A grcc that runs on an interpreter
# without gr-secc can still compile the flowgraph.
value: ${ secc.make_code(eval(code_name), window, min_ones, max_ones, length, ecc == 'True') if 'secc' in globals() else None }

templates:
  imports: from gnuradio import secc
  var_make: self.${id} = ${id} = secc.make_code(${code_name}, window=${window}, min_ones=${min_ones}, max_ones=${max_ones}, length=${length}, ecc=${ecc})

documentation: |-
  Defines a code and its constraint. Give this block's ID as the Code of the other SECC
  blocks. The command secc design picks these parameters for a constraint or a harvester.

  Input: none.

  Output: none.

  Code: replacement and sliding-enumerative keep the bounds in every sliding window, the
  others in subblocks that lie side by side. The enumerative codes take any range, and the
  others one around half the window.

  Window (bits): the length of the stretch in which ones are counted.

  Fewest ones: in any window.

  Most ones: in any window. For polarity it must equal the window.

  Error correction: corrects any errors that lie at least a window apart.

  Codeword length: None for the default.

file_format: 1
