; Where two patterns match one node, the later wins.

(variable) @variable
(type_name) @type
(label) @property
(number) @number
(string) @string
(verdict) @constant.builtin
(hole) @character.special
(attribute_name) @attribute
[(extreme_type) (star)] @type.builtin
[(comment) (block_comment)] @comment
(doc_comment) @comment.documentation

((type_name) @type.builtin
  (#any-of? @type.builtin "Top" "Bot" "Unit" "Void"))
(type_application . (type_name) @keyword.operator
  (#eq? @keyword.operator "not"))
(rule) @label
(step) @operator

(abstraction parameter: (variable) @variable.parameter)
(def name: (variable) @function)
(goal name: (identifier) @label)
(attribute value: (identifier) @label)
(system name: (identifier) @module)
(section name: (identifier) @module)
(option name: (identifier) @property)
(option value: (identifier) @constant.builtin)

(goal answer: (variable) @constant.builtin
  (#any-of? @constant.builtin "empty" "inhabited"))
(query answer: (type_name) @constant.builtin
  (#any-of? @constant.builtin "untypable" "none"))
(query answer: (variable) @constant.builtin
  (#eq? @constant.builtin "none"))

[
  "system" "option" "import" "section" "end" "atom" "type" "assume" "def" "goal" (query_keyword)
  "let" "in" "for" "forall" "∀" "exists" "∃" "\\" "λ" "lambda" "fun" "Λ"
] @keyword

; These are names in the systems that do not reserve them.
(if ["if" "then" "else"] @keyword)
(case ["case" "of" "inl" "inr"] @keyword)
(ascription "as" @keyword)
(quantified ["All" "Some" "all"] @keyword)
(exists "Some" @keyword)

["->" "→" "⟶" "&" "/\\" "∧" "∩" "<:" "<=" "≤" "⩽" "~" "∼" "|-" "⊢" "=>" "⇒" "=" ":="] @operator
["||-" "⊩" "×" "+" "\\/" "∨" "¬" "<->" "↔" "⟷" "|" ".." "∈" "≤₀" "≤₁" "≤₂"] @operator
(product "*" @operator)
(type_abstraction "/\\" @keyword)

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" ";"] @punctuation.delimiter
