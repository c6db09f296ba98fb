#include "morse.h"

#include <assert.h>
#include <string.h>

int main(void) {
  assert(strcmp(morse_code('q'), "--.-") == 0);
  assert(morse_code('~') == NULL);
  /* This word is the measure of speed. */
  assert(morse_seconds("PARIS ", 100, 1) == 60);
  return 0;
}
