#include "config.h"

#include "morse.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "table.h"

#ifndef HAVE_STRNLEN
size_t strnlen(const char *text, size_t most);
#endif

/* Lengths, in dots. Speed is counted in words of 50 dots. */
enum { DOT = 1, DASH = 3, AFTER_SIGN = 1, AFTER_LETTER = 2, BETWEEN_WORDS = 4, WORD = 50 };

const char *morse_code(int character) {
  return character >= 0 && character < 128 ? table[toupper(character)] : NULL;
}

long morse_seconds(const char *text, size_t length, double words_a_minute) {
  size_t i, count = strnlen(text, length);
  long dots = 0;

  for (i = 0; i < count; i++) {
    const char *sign = morse_code(text[i]);
    dots += sign ? AFTER_LETTER : BETWEEN_WORDS;
    for (; sign && *sign; sign++) dots += (*sign == '.' ? DOT : DASH) + AFTER_SIGN;
  }
  return (long) ceil(dots * 60.0 / (WORD * words_a_minute));
}
