/* Runs during the build, and turns the alphabet into a table in C. */
#include <stdio.h>

int main(int argc, char **argv) {
  FILE *alphabet = argc == 2 ? fopen(argv[1], "r") : NULL;
  char letter, code[16];

  if (!alphabet) {
    fputs("Usage: mktable ALPHABET\n", stderr);
    return 1;
  }
  puts("static const char *const table[128] = {");
  while (fscanf(alphabet, " %c %15s", &letter, code) == 2) printf("  [%d] = \"%s\",\n", letter, code);
  puts("};");
  return 0;
}
