/* The Network Audio System. The server is named by $AUDIOSERVER, or else by $DISPLAY. */
#include "chime.h"

#include <audio/audiolib.h>
#include <audio/soundlib.h>

#ifdef WORDS_BIGENDIAN
#define FORMAT AuFormatLinearSigned16MSB
#else
#define FORMAT AuFormatLinearSigned16LSB
#endif

static void finished(AuServer *server, AuEventHandlerRec *handler, AuEvent *event, AuPointer done) {
  (void) server, (void) handler, (void) event;
  *(int *) done = 1;
}

int play_nas(struct tone tone) {
  AuServer *server = AuOpenServer(NULL, 0, NULL, 0, NULL, NULL);
  Sound sound;
  int done = 0;

  if (!server) return -1;
  sound = SoundCreate(SoundFileFormatNone, FORMAT, 1, TONE_RATE, (int) tone.count, "chime");
  if (sound && AuSoundPlayFromData(server, sound, (AuPointer) tone.samples, AuNone, AuFixedPointFromSum(1, 0),
                                   finished, &done, NULL, NULL, NULL, NULL)) {
    while (!done) {
      AuEvent event;
      AuNextEvent(server, AuTrue, &event);
      AuDispatchEvent(server, &event);
    }
  }
  if (sound) SoundDestroy(sound);
  AuCloseServer(server);
  return done ? 0 : -1;
}
