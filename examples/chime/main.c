/* chime: rings if a mailbox has mail. */
#include "chime.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct back_end {
  const char *name;
  int (*play)(struct tone);
} back_ends[] = {
#ifdef HAVE_NAS_SOUND
  {"nas", play_nas},
#endif
#ifdef HAVE_ESD_SOUND
  {"esd", play_esd},
#endif
#ifdef HAVE_ALSA_SOUND
  {"alsa", play_alsa},
#endif
#ifdef HAVE_NATIVE_SOUND
  {"native", play_native},
#endif
  {NULL, NULL}
};

enum { RANG, NO_MAIL, TROUBLE };

static int usage(FILE *out, int status) {
  fputs("Usage: chime [--wav FILE | --sound NAME] [MAILBOX]\n"
        "       chime --version\n"
        "Rings if MAILBOX, or $MAIL, has mail. With --wav, the tone goes to FILE.\n"
        "Exit status: 0 rang, 1 no mail, 2 trouble.\n", out);
  return status;
}

static int version(void) {
  const struct back_end *each;
  printf("%s\nsound:", PACKAGE_STRING);
  for (each = back_ends; each->name; each++) printf(" %s", each->name);
  puts(back_ends[0].name ? "" : " none");
  return 0;
}

/* Uses the back end that is named, or else the first that works, or else the terminal's bell. */
static int ring(const char *name) {
  const struct back_end *each;
  for (each = back_ends; each->name; each++)
    if ((!name || strcmp(name, each->name) == 0) && each->play(make_tone()) == 0) return RANG;
  if (name) {
    fprintf(stderr, "chime: cannot play through %s\n", name);
    return TROUBLE;
  }
  putchar('\a');
  return RANG;
}

static int trouble(const char *path) {
  perror(path);
  return TROUBLE;
}

int main(int argc, char **argv) {
  const char *mailbox = getenv("MAIL"), *wav = NULL, *sound = NULL;
  int i, mail;

  for (i = 1; i < argc; i++) {
    if (strcmp(argv[i], "--version") == 0) return version();
    if (strcmp(argv[i], "--help") == 0) return usage(stdout, 0);
    if (strcmp(argv[i], "--wav") == 0 && i + 1 < argc) wav = argv[++i];
    else if (strcmp(argv[i], "--sound") == 0 && i + 1 < argc) sound = argv[++i];
    else if (argv[i][0] != '-') mailbox = argv[i];
    else return usage(stderr, TROUBLE);
  }
  if (!mailbox) return usage(stderr, TROUBLE);

  mail = has_mail(mailbox);
  if (mail < 0) return trouble(mailbox);
  if (mail == 0) return NO_MAIL;
  puts("You have mail.");
  if (wav) return write_wav(wav, make_tone()) == 0 ? RANG : trouble(wav);
  return ring(sound);
}
