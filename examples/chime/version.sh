chime_is_beta=
chime_major_version=1
chime_minor_version=0
chime_beta_version=0
chime_codename=
