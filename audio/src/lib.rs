//! Sound in and out: devices, sound files, resampling, limiter and recorder.
