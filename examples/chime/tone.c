#include "chime.h"

#include <math.h>

#define NOTE_LENGTH (TONE_RATE / 3)

/* Two fading notes, a major third apart. */
struct tone make_tone(void) {
  static const double pitches[] = {659.26, 523.25};
  static int16_t samples[2 * NOTE_LENGTH];
  struct tone tone = {samples, 2 * NOTE_LENGTH};
  size_t i;

  for (i = 0; i < tone.count; i++) {
    double position = (double) (i % NOTE_LENGTH);
    double loudness = 1 - position / NOTE_LENGTH;
    double angle = 6.283185307179586 * pitches[i / NOTE_LENGTH] * position / TONE_RATE;
    samples[i] = (int16_t) (20000 * loudness * loudness * sin(angle));
  }
  return tone;
}
