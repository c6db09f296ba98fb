/* The Advanced Linux Sound Architecture. */
#include "chime.h"

#include <alsa/asoundlib.h>

#define LATENCY_MICROSECONDS 200000

/* A machine with no sound card is no news: the next back end is tried. */
static void say_nothing(const char *file, int line, const char *function, int error, const char *format, ...) {
  (void) file, (void) line, (void) function, (void) error, (void) format;
}

int play_alsa(struct tone tone) {
  snd_pcm_t *device;
  int status;

  snd_lib_error_set_handler(say_nothing);
  if (snd_pcm_open(&device, "default", SND_PCM_STREAM_PLAYBACK, 0) < 0) return -1;
  status = snd_pcm_set_params(device, SND_PCM_FORMAT_S16, SND_PCM_ACCESS_RW_INTERLEAVED,
                              1, TONE_RATE, 1, LATENCY_MICROSECONDS);
  while (status >= 0 && tone.count > 0) {
    snd_pcm_sframes_t written = snd_pcm_writei(device, tone.samples, tone.count);
    if (written < 0) {
      status = snd_pcm_recover(device, (int) written, 1);
    } else {
      tone.samples += written;
      tone.count -= (size_t) written;
    }
  }
  if (status >= 0) status = snd_pcm_drain(device);
  snd_pcm_close(device);
  return status < 0 ? -1 : 0;
}
