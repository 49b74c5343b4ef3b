//! Where sound goes: the flags for devices and for files.

use std::path::PathBuf;

use cymatic_audio::{Bits, StreamOptions};

/// The flags of every command that plays live.
#[derive(clap::Args)]
#[group(id = "devices")]
pub(crate) struct DeviceArgs {
    /// The sound system: jack, pulseaudio or alsa on Linux [default: the first that works]
    #[arg(long)]
    host: Option<String>,
    /// The output device, by its id or a part of its name, as `cymatic devices` shows them
    #[arg(long)]
    device: Option<String>,
    /// Frames in a block: fewer answer sooner, more drop out less
    #[arg(long, value_name = "FRAMES")]
    pub(crate) buffer: Option<u32>,
    /// Under JACK, connect no port, and leave that to a patch bay
    #[arg(long)]
    no_connect: bool,
    /// Record the sound from the start, to a WAV or FLAC file; - is standard output
    #[arg(long, value_name = "OUT.wav")]
    pub(crate) record: Option<PathBuf>,
}

impl DeviceArgs {
    /// A device that was asked for must be there.
    pub(crate) fn stream_options(&self, depth: DepthArgs) -> StreamOptions {
        let mut options = StreamOptions::default();
        (options.host, options.device) = (self.host.clone(), self.device.clone());
        (options.buffer, options.bits) = (self.buffer, depth.bits);
        options.no_connect = self.no_connect;
        options.require_device = self.host.is_some() || self.device.is_some();
        options
    }
}

/// The flag of every command that writes sound.
#[derive(clap::Args, Clone, Copy)]
pub(crate) struct DepthArgs {
    /// Bits in a sample of a file: 16 or 24 with dither, or 32 for floats [default: 32; in FLAC, 24]
    #[arg(long, value_name = "16|24|32")]
    pub(crate) bits: Option<Bits>,
}
