/* The Open Sound System. */
#include "chime.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/soundcard.h>
#include <unistd.h>

#ifdef WORDS_BIGENDIAN
#define FORMAT AFMT_S16_BE
#else
#define FORMAT AFMT_S16_LE
#endif

int play_native(struct tone tone) {
  int format = FORMAT, channels = 1, rate = TONE_RATE, played;
  size_t size = tone.count * sizeof *tone.samples;
  int device = open("/dev/dsp", O_WRONLY);

  if (device < 0) return -1;
  played = ioctl(device, SNDCTL_DSP_SETFMT, &format) == 0 && format == FORMAT
    && ioctl(device, SNDCTL_DSP_CHANNELS, &channels) == 0 && channels == 1
    && ioctl(device, SNDCTL_DSP_SPEED, &rate) == 0
    && write(device, tone.samples, size) == (ssize_t) size;
  return close(device) == 0 && played ? 0 : -1;
}
