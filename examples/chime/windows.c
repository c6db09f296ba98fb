/* Windows' own sound. */
#include "chime.h"

#include <windows.h>

#include <mmsystem.h>

int play_native(struct tone tone) {
  WAVEFORMATEX format = {WAVE_FORMAT_PCM, 1, TONE_RATE, TONE_RATE * 2, 2, 16, 0};
  WAVEHDR block = {0};
  const volatile DWORD *state = &block.dwFlags;
  HWAVEOUT device;
  int played = 0;

  if (waveOutOpen(&device, WAVE_MAPPER, &format, 0, 0, CALLBACK_NULL) != MMSYSERR_NOERROR) return -1;
  block.lpData = (char *) tone.samples;
  block.dwBufferLength = (DWORD) (tone.count * sizeof *tone.samples);
  if (waveOutPrepareHeader(device, &block, sizeof block) == MMSYSERR_NOERROR) {
    played = waveOutWrite(device, &block, sizeof block) == MMSYSERR_NOERROR;
    while (played && !(*state & WHDR_DONE)) Sleep(20);
    waveOutUnprepareHeader(device, &block, sizeof block);
  }
  return waveOutClose(device) == MMSYSERR_NOERROR && played ? 0 : -1;
}
