//! A sounding instrument, wired to sound devices and controllers.
