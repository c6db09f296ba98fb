#ifndef MORSE_H
#define MORSE_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The dots and dashes of a letter or a digit, or NULL for any other character. */
const char *morse_code(int character);

/* The whole seconds that it takes to send at most `length` characters of the text. */
long morse_seconds(const char *text, size_t length, double words_a_minute);

#ifdef __cplusplus
}
#endif

#endif
