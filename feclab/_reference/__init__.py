"""Every key of a sweep file, described for the manual and for editors."""
