#include "chime.h"

#include <stdio.h>

/* WAV is little-endian on every machine. */
static void put(FILE *file, unsigned long value, int bytes) {
  for (; bytes > 0; bytes--, value >>= 8) putc((int) (value & 0xff), file);
}

int write_wav(const char *path, struct tone tone) {
  unsigned long size = (unsigned long) tone.count * 2;
  FILE *file = fopen(path, "wb");
  size_t i;
  int failed;

  if (!file) return -1;
  fputs("RIFF", file);
  put(file, 36 + size, 4);
  fputs("WAVEfmt ", file);
  put(file, 16, 4);            /* the length of this chunk */
  put(file, 1, 2);             /* plain samples */
  put(file, 1, 2);             /* channels */
  put(file, TONE_RATE, 4);
  put(file, TONE_RATE * 2, 4); /* bytes a second */
  put(file, 2, 2);             /* bytes a sample */
  put(file, 16, 2);            /* bits a sample */
  fputs("data", file);
  put(file, size, 4);
  for (i = 0; i < tone.count; i++) put(file, (uint16_t) tone.samples[i], 2);
  failed = ferror(file);
  return fclose(file) == 0 && !failed ? 0 : -1;
}
