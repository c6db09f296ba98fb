#!/bin/sh
# The argument is the program. EMULATOR is empty unless it was built for another machine.
set -ex
test "$($EMULATOR "$1" 'sos 1' | tr -d '\r')" = '... --- ... / .----'
