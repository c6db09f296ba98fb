#ifndef CHIME_H
#define CHIME_H

#include "config.h"

#include <stddef.h>
#include <stdint.h>

#define TONE_RATE 22050

/* One channel of 16-bit samples in this machine's byte order. */
struct tone {
  const int16_t *samples;
  size_t count;
};

struct tone make_tone(void);

/* 1 if the mailbox has mail, 0 if it is empty or absent, -1 with errno set on failure. */
int has_mail(const char *path);

/* Each gives 0 on success and -1 on failure. */
int write_wav(const char *path, struct tone tone);
int play_native(struct tone tone);
int play_alsa(struct tone tone);
int play_nas(struct tone tone);
int play_esd(struct tone tone);

#endif
