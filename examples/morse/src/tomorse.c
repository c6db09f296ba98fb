/* tomorse: prints each of its arguments in Morse code. */
#include "morse.h"

#include <stdio.h>

int main(int argc, char **argv) {
  const char *each;
  int i;

  for (i = 1; i < argc; i++) {
    for (each = argv[i]; *each; each++) {
      const char *code = morse_code(*each);
      printf("%s%s", each == argv[i] ? "" : " ", code ? code : "/");
    }
    putchar('\n');
  }
  return 0;
}
