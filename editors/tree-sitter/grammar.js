// One grammar for every system. It accepts more than the checker does, since it does not know which
// system a file is in: a word that only some systems reserve may be read as a keyword or as a name,
// and the reading with more keywords wins.

const PRECEDENCE = { binder: 1, iff: 2, arrow: 3, sum: 4, product: 5, intersection: 6, negation: 7, ascription: 7 };

const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));
const commas = (rule) => separated(",", rule);

const NAME = /[[\p{XID_Start}_]&&[^λΛ]][[\p{XID_Continue}'′″‴₀-₉]&&[^λΛ]]*/v;
const ARROW = choice("->", "→", "⟶");
const BELOW = choice("<:", "<=", "≤", "⩽", "≤₀", "≤₁", "≤₂");
const COLON = choice(":", "∈");
const EQUALS = choice("=", ":=");
const FORALL = choice("forall", "∀", "All");
const EXISTS = choice("exists", "∃", "Some");
const IMPLIES = choice("=>", "⇒");
const TILDE = choice("~", "∼");
const TURNSTILE = choice("|-", "||-", "⊢", "⊩");
const LAMBDA = choice("\\", "λ", "lambda", "fun");

/** A binder, whose body runs as far to the right as it can. */
const binder = (head, body) => seq(head, prec.right(PRECEDENCE.binder, body));

/** What follows the keyword of a binder: `names.`, or as Birov writes it `(names)`. */
const bound = (names) => choice(seq(names, "."), prec.right(seq("(", names, ")", optional("."))));

/** Members with commas between them, perhaps in braces as a set. */
const set = (member) => choice(commas(member), seq("{", commas(member), "}"));

/** A question of the given keywords, which may end in `?` or in an answer. */
const query = ($, keywords, subject, answer) =>
  seq(alias(keywords, $.query_keyword), optional($.context), subject, optional(seq(EQUALS, field("answer", answer))));

module.exports = grammar({
  name: "itype",

  externals: ($) => [$.block_comment],
  extras: ($) => [/[\s\p{Z}\u180E\u200B-\u200F\u2060\uFEFF]/, $.comment, $.doc_comment, $.block_comment],
  word: ($) => $.identifier,

  conflicts: ($) => [
    [$._term, $.application],
    [$.if, $.variable],
    [$.case, $.variable],
    [$.variable, $.type_name],
    [$.goal, $.variable, $.type_name],
    [$._entry, $._simple_type],
    [$._entry, $._simple_term],
    [$._term, $.instantiation],
    [$.extreme_type, $.variable],
    [$.record_type, $.record],
    [$.quantified, $.type_name],
    [$.quantified, $.scheme],
    [$.quantified, $.scheme, $.type_name],
    [$._scheme, $._constraint],
    [$.quantified, $.variable, $.type_name],
    [$.variable, $.type_name, $.label],
    [$._type_binders, $._alternatives],
    [$.quantified, $.exists, $.type_name],
    [$.typing, $.label],
  ],

  rules: {
    source_file: ($) => repeat($._item),

    _item: ($) =>
      seq(
        choice($.system, $.section, $.import, $.option, $.atom, $.alias, $.assume, $.def, $.attribute, $.goal, $.query),
        optional(";"),
      ),

    system: ($) => seq("system", field("name", $.identifier)),
    section: ($) => seq("section", field("name", choice($.identifier, $.number)), optional(";"), repeat($._item), "end"),
    import: ($) => seq("import", field("path", $.string)),
    option: ($) => seq("option", field("name", $.identifier), EQUALS, field("value", choice($.identifier, $.number))),
    atom: ($) => seq("atom", commas(seq(choice($.type_name, $.extreme_type), repeat(seq(BELOW, $._type)), optional(seq(":", $._kind))))),
    alias: ($) => seq("type", field("name", $.type_name), repeat(field("parameter", $.type_name)), EQUALS, choice($._scheme, $.hole)),
    assume: ($) => seq("assume", commas(field("name", $.variable)), COLON, $._scheme),
    def: ($) => seq("def", field("name", $.variable), optional(seq(":", $._scheme)), EQUALS, $._term),
    attribute: ($) =>
      choice(
        alias(choice("@test", "@hidden", "@trusted"), $.attribute_name),
        seq($.attribute_name, field("value", choice($.identifier, $.number, $.string))),
      ),

    goal: ($) =>
      seq(
        "goal",
        optional(seq(field("name", $.identifier), ":")),
        optional($.context),
        $._scheme,
        optional(seq(EQUALS, field("answer", $._term))),
      ),

    query: ($) => {
      const word = choice($.hole, alias($.identifier, $.verdict), $.number);
      const type = choice($.hole, $._scheme);
      return choice(
        query($, "#subtype", seq($._scheme, BELOW, $._scheme), word),
        query($, "#equiv", seq($._scheme, TILDE, $._scheme), word),
        query($, "#check", seq($._term, COLON, $._scheme), word),
        query($, choice("#rank", "#count"), $._scheme, word),
        query($, choice("#normal", "#expose"), $._scheme, type),
        query($, "#avoid", seq($.type_name, "in", $._scheme), type),
        query($, choice("#join", "#meet"), seq($._scheme, ",", $._scheme), type),
        query($, "#kind", $._scheme, choice($.hole, $._kind)),
        query($, choice("#infer", "#principal"), $._term, choice(type, $.typing)),
        query($, choice("#eval", "#gamma", "#to_let", "#from_let", "#erase", "#ski", "#brackets", "#unbracket"), $._term, $._term),
        query($, "#reduce", $._term, $.chain),
        query($, choice("#reducts", "#free", "#subterms"), $._term, commas($._term)),
        query($, choice("#beta", "#alpha"), seq($._term, TILDE, $._term), word),
        query($, "#normalises", $._term, word),
        query($, "#subst", seq($._term, repeat1($.term_substitution)), $._term),
        query($, "#nameless", $._term, $._nameless),
        query($, "#derive", $._claim, choice(word, $.derivation)),
        query($, "#annotate", seq($._term, ":", $._scheme), $._term),
        query($, "#unify", commas(seq($._type, TILDE, $._type)), choice(word, $.substitution)),
        query($, "#solve", set($._constraint), choice(word, $.substitution)),
        query($, "#countermodel", $._scheme, choice(word, $.world)),
        seq(
          alias("#list", $.query_keyword),
          $.number,
          ":",
          optional($.context),
          $._scheme,
          optional(seq(EQUALS, field("answer", commas($._term)))),
        ),
      );
    },

    context: ($) => seq(optional(set(choice("..", $._entry))), TURNSTILE),
    _entry: ($) =>
      choice(seq($.variable, ":", $._scheme), seq($.type_name, optional(choice(seq(":", $._kind), seq(BELOW, $._type))))),
    _claim: ($) => choice(seq($._term, COLON, $._scheme), seq($._scheme, BELOW, $._scheme), seq($._type, IMPLIES, $._type)),
    term_substitution: ($) => seq("[", $.variable, EQUALS, $._term, "]"),

    // Answers

    typing: ($) => seq(optional(set(seq(alias($.identifier, $.variable), ":", $._scheme))), TURNSTILE, $._scheme),
    chain: ($) => seq(optional($.step), separated($.step, $._term)),
    step: () => choice(ARROW, "~>", "⇝", "↝", /(→|->)_?(βη|β|η)/),
    derivation: ($) => repeat1($.line),
    line: ($) =>
      seq("(", $.number, ")", optional($.context), $._claim, "[", choice($.hole, seq($.rule, repeat(choice($.number, seq("(", $.number, ")"), ",")))), "]"),
    rule: () => /[^\s\[\],(?\d][^\s\[\],(]*/,
    substitution: ($) => {
      const entries = optional(commas(seq($.type_name, EQUALS, $._type)));
      return choice(seq("[", entries, "]"), seq("{", entries, "}"));
    },
    world: ($) => seq("{", optional(commas($._type)), "}", optional(seq("(", optional(commas($.world)), ")"))),

    _nameless: ($) => prec.right(choice(seq(repeat($._index), $.nameless_abstraction), repeat1($._index))),
    nameless_abstraction: ($) => seq(LAMBDA, optional("."), $._nameless),
    _index: ($) => choice($.number, $.variable, $.hole, seq("(", $._nameless, ")")),

    // Kinds

    _kind: ($) => choice($.star, $.arrow_kind, seq("(", $._kind, ")")),
    arrow_kind: ($) => prec.right(seq($._kind, ARROW, $._kind)),
    star: () => choice("*", "⋆", "∗"),

    // Types

    _scheme: ($) => choice($._type, $.scheme),
    _type: ($) =>
      choice(
        $.iff,
        $.arrow,
        $.sum,
        $.product,
        $.intersection,
        $.negation,
        $._binding_type,
        $._applied_type,
        alias($._applied_to_type_binder, $.type_application),
      ),
    _binding_type: ($) => choice($.quantified, $.type_operator, $.for_type),
    _applied_type: ($) => choice($.type_application, $._simple_type),
    _simple_type: ($) => choice($.type_name, $.extreme_type, $.record_type, $.exists, $.parenthesized_type),

    iff: ($) => prec.right(PRECEDENCE.iff, seq($._type, choice("<->", "↔", "⟷"), $._type)),
    sum: ($) => prec.right(PRECEDENCE.sum, seq($._type, choice("+", "\\/", "∨"), $._type)),
    product: ($) => prec.right(PRECEDENCE.product, seq($._type, choice("*", "×"), $._type)),
    // The word `not` is read as the name of an operator.
    negation: ($) => prec(PRECEDENCE.negation, seq("¬", $._type)),
    arrow: ($) => prec.right(PRECEDENCE.arrow, seq($._type, ARROW, $._type)),
    intersection: ($) => prec.left(PRECEDENCE.intersection, seq($._type, choice("&", "/\\", "∧", "∩"), $._type)),
    type_application: ($) => seq($._applied_type, $._simple_type),
    _applied_to_type_binder: ($) => seq($._applied_type, $._binding_type),
    quantified: ($) =>
      choice(
        binder(seq(choice(FORALL, EXISTS), bound($._type_binders)), $._type),
        binder(seq("all", "(", $._type_binders, ")"), $._type),
      ),
    scheme: ($) =>
      seq(
        repeat(prec.dynamic(1, seq(FORALL, $._type_binders, "."))),
        choice(seq($.constraints, $._type), seq("(", $.scheme, ")")),
      ),
    constraints: ($) => seq(commas($._constraint), IMPLIES),
    _constraint: ($) => seq($._type, choice(BELOW, TILDE, "="), $._type),
    type_operator: ($) => binder(seq(LAMBDA, bound(choice($._type_binders, $._alternatives))), $._type),
    for_type: ($) => binder($._for, $._type),
    record_type: ($) => seq("{", optional(commas(seq($.label, ":", $._type))), "}"),
    exists: ($) => seq("{", EXISTS, $._type_binders, ",", $._type, "}"),
    parenthesized_type: ($) => seq("(", $._type, ")"),
    extreme_type: () => choice("⊤", "⊥"),

    _type_binders: ($) =>
      seq(repeat1(field("parameter", $.type_name)), optional(seq(":", $._kind)), optional(seq(BELOW, $._type))),
    _alternatives: ($) => seq(field("parameter", $.type_name), ":", $._type, ",", commas($._type)),
    _for: ($) => seq("for", bound(seq(field("parameter", $.type_name), choice("in", "∈"), commas($._type)))),

    // Terms

    _term: ($) =>
      choice($._binding_term, $.ascription, $._applied_term, alias($._applied_to_binder, $.application)),
    _binding_term: ($) => choice($.abstraction, $.type_abstraction, $.let, $.for, $.if, $.case),
    _applied_term: ($) => choice($.application, $.instantiation, $._simple_term),
    _simple_term: ($) =>
      choice($.variable, $.hole, $.number, $.record, $.package, $.projection, $.pair, $.unit, $.parenthesized_term),

    abstraction: ($) => binder(seq(LAMBDA, bound(seq(repeat1(field("parameter", $.variable)), optional($._annotation)))), $._term),
    type_abstraction: ($) => binder(seq(choice("/\\", "Λ"), $._type_binders, "."), $._term),
    let: ($) => binder(seq("let", $._pattern, EQUALS, $._term, "in"), $._term),
    for: ($) => binder($._for, $._term),
    if: ($) => prec.dynamic(1, binder(seq("if", $._term, "then", $._term, "else"), $._term)),
    case: ($) =>
      prec.dynamic(1, binder(seq("case", $._term, "of", optional("|"), $._branch, $._term, "|", $._branch), $._term)),
    _branch: ($) => seq(choice("inl", "inr"), field("parameter", $.variable), IMPLIES),
    pair: ($) => seq("(", $._term, ",", $._term, ")"),
    unit: () => seq("(", ")"),
    ascription: ($) => prec.dynamic(1, prec.left(PRECEDENCE.ascription, seq($._term, "as", $._type))),
    application: ($) => seq($._applied_term, $._simple_term),
    _applied_to_binder: ($) => seq($._applied_term, $._binding_term),
    instantiation: ($) => seq($._applied_term, "[", $._type, "]"),
    projection: ($) => seq($._simple_term, ".", $.label),
    record: ($) => seq("{", optional(commas(seq($.label, EQUALS, $._term))), "}"),
    package: ($) => seq("{", "*", $._type, ",", $._term, "}"),
    parenthesized_term: ($) => seq("(", $._term, ")"),

    _annotation: ($) => choice(seq(":", choice($._kind, commas($._type))), seq(BELOW, $._type)),
    _pattern: ($) =>
      choice(field("parameter", $.variable), seq("{", $.type_name, ",", field("parameter", $.variable), "}")),

    // Words

    variable: ($) => choice($.identifier, "if", "then", "else", "as", "case", "of", "all", "⊤", "⊥"),
    type_name: ($) => choice($.identifier, $._quoted_name, "All", "Some", "all"),
    label: ($) => $.identifier,

    identifier: () => NAME,
    _quoted_name: () => token(seq("'", NAME)),
    attribute_name: () => /@[a-z_]+/,
    hole: () => token(seq("?", optional(NAME))),
    number: () => /\d+(\.\d+)?/,
    string: () => /"([^"\\\r\n]|\\.)*"/,
    // `-->` starts no comment: it is a misspelt arrow.
    comment: () => /--([^->\r\n][^\r\n]*)?/,
    doc_comment: () => /---[^\r\n]*/,
  },
});
