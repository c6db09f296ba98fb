/* Looks into a mailbox under a lock, so that a delivery that may yet be undone is not taken for mail. */
#include "chime.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#ifdef _WIN32
#include <io.h>
#include <windows.h>
#define sleep(seconds) Sleep((seconds) * 1000)
#else
#include <unistd.h>
#endif
#ifdef HAVE_SYS_FILE_H
#include <sys/file.h>
#endif

/* An mbox file starts with the "From " line of its first message. */
static int starts_with_message(int mailbox) {
  char start[5];
  long length = (long) read(mailbox, start, sizeof start);
  return length < 0 ? -1 : length == sizeof start && memcmp(start, "From ", sizeof start) == 0;
}

#ifdef MAIL_LOCK_FILE
static int look(int mailbox, const char *path) {
  char name[4096];
  int lock, tries, result;

  if (snprintf(name, sizeof name, "%s.lock", path) >= (int) sizeof name) {
    errno = ENAMETOOLONG;
    return -1;
  }
  for (tries = 1; (lock = open(name, O_WRONLY | O_CREAT | O_EXCL, 0600)) < 0; tries++) {
    if (errno != EEXIST || tries == 10) return -1;
    sleep(1);
  }
  close(lock);
  result = starts_with_message(mailbox);
  unlink(name);
  return result;
}
#else
/* Closing the mailbox releases the lock. */
static int look(int mailbox, const char *path) {
  (void) path;
#ifdef MAIL_LOCK_LOCKF
  if (lockf(mailbox, F_LOCK, 0) != 0) return -1;
#else
  if (flock(mailbox, LOCK_SH) != 0) return -1;
#endif
  return starts_with_message(mailbox);
}
#endif

int has_mail(const char *path) {
#ifdef MAIL_LOCK_LOCKF
  int mailbox = open(path, O_RDWR); /* lockf needs a descriptor that can write. */
#else
  int mailbox = open(path, O_RDONLY);
#endif
  int result, cause;

  if (mailbox < 0) return errno == ENOENT ? 0 : -1;
  result = look(mailbox, path);
  cause = errno;
  close(mailbox);
  errno = cause;
  return result;
}
