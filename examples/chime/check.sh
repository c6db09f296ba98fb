#!/bin/sh
# Tests chime with no sound card. The arguments are the command that starts it.
set -u
work=check.$$
mkdir "$work" || exit 1
trap 'rm -rf "$work"' EXIT
failures=0

expect() {
  if test "$2" = "$3"; then
    echo "PASS: $1"
  else
    echo "FAIL: $1: got $2, expected $3"
    failures=$((failures + 1))
  fi
}

bytes_at() {
  od -A n -t x1 -j "$1" -N "$2" "$work/tone.wav" | tr -d ' \n'
}

"$@" --version

: >"$work/mailbox"
"$@" --wav "$work/tone.wav" "$work/mailbox"
expect "an empty mailbox is silent" "$? $(ls "$work")" "1 mailbox"

printf 'From cron Mon Jan  1 00:00:00 2024\n\nHello.\n' >"$work/mailbox"
"$@" --wav "$work/tone.wav" "$work/mailbox" >/dev/null
expect "a mailbox with mail rings" $? 0
expect "the tone is a WAV file" "$(bytes_at 0 4) $(bytes_at 8 4)" "52494646 57415645"
expect "it lasts two thirds of a second" "$(wc -c <"$work/tone.wav" | tr -d ' ')" 29444
expect "its samples rise from silence, low byte first" "$(bytes_at 44 4)" 0000960e
expect "no lock is left" "$(ls "$work" | tr '\n' ' ')" "mailbox tone.wav "

test "$failures" = 0
