/* The Enlightened Sound Daemon. The server is named by $ESPEAKER. */
#include "chime.h"

#include <esd.h>
#include <unistd.h>

int play_esd(struct tone tone) {
  size_t size = tone.count * sizeof *tone.samples;
  int stream = esd_play_stream(ESD_BITS16 | ESD_MONO | ESD_STREAM | ESD_PLAY, TONE_RATE, NULL, "chime");
  int played;

  if (stream < 0) return -1;
  played = write(stream, tone.samples, size) == (ssize_t) size;
  esd_close(stream);
  return played ? 0 : -1;
}
