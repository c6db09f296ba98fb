# Settings for Windows, in nmake's form:
#   xe-configure --host=x86_64-w64-mingw32 --config-inc=examples/chime/config.inc
#   xe-configure --host=x86_64-pc-windows-msvc CC=clang-cl --config-inc=examples/chime/config.inc

PROGRAMS="c:\Program Files"
INSTALL_DIR=$(PROGRAMS)\Chime

HAVE_NATIVE_SOUND=1
HAVE_ALSA_SOUND=0
MAIL_LOCKING=file

# To play through a NAS server, say where its headers and library are.
NAS_DIR=
!if "$(NAS_DIR)" != ""
HAVE_NAS_SOUND=1
!else
HAVE_NAS_SOUND=0
!endif
