// Block comments nest, which no regular expression can say.

#include "tree_sitter/parser.h"

#include <wctype.h>

enum TokenType { BLOCK_COMMENT };

static bool accept(TSLexer *lexer, int32_t character) {
  if (lexer->lookahead != character) return false;
  lexer->advance(lexer, false);
  return true;
}

bool tree_sitter_itype_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid) {
  while (iswspace(lexer->lookahead)) lexer->advance(lexer, true);
  if (!accept(lexer, '/') || !accept(lexer, '*')) return false;

  for (unsigned depth = 1; depth > 0 && !lexer->eof(lexer);) {
    if (accept(lexer, '/')) {
      depth += accept(lexer, '*');
    } else if (accept(lexer, '*')) {
      depth -= accept(lexer, '/');
    } else {
      lexer->advance(lexer, false);
    }
  }
  lexer->result_symbol = BLOCK_COMMENT;
  return true;
}

// The scanner keeps nothing from one token to the next.
void *tree_sitter_itype_external_scanner_create(void) { return NULL; }
void tree_sitter_itype_external_scanner_destroy(void *state) {}
unsigned tree_sitter_itype_external_scanner_serialize(void *state, char *buffer) { return 0; }
void tree_sitter_itype_external_scanner_deserialize(void *state, const char *buffer, unsigned length) {}
