//! Every public item of the last release, used as another program would use it. It is never run.
//!
//! An error here means that a promise is broken: mend the library, and never this file.
//! `scripts/freeze-api` writes it at a release.
#![allow(warnings, clippy::all)]
#![cfg_attr(rustfmt, rustfmt::skip)]

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use cymatic_audio as audio;
use cymatic_contact as contact;
use cymatic_files as files;
use cymatic_foley as foley;
use cymatic_haptics as haptics;
use cymatic_instruments as instruments;
use cymatic_lattice as lattice;
use cymatic_live as live;
use cymatic_ui as ui;

const _: () = {
    { const IT: f32 = audio::CEILING; }
    { fn f(audio::Connected { host, device, rate, channels, buffer, .. }: audio::Connected) { let it = (host, device, rate, channels, buffer); let _: (String, String, u32, usize, u32) = it; } }
    { fn f() where audio::Connected: Clone + Debug + Display + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(audio::DeviceInfo { id, name, input, default, rate, channels, problem, .. }: audio::DeviceInfo) { let it = (id, name, input, default, rate, channels, problem); let _: (String, String, bool, bool, Option<u32>, Option<usize>, Option<String>) = it; } }
    { fn f() where audio::DeviceInfo: Clone + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize {  } }
    { fn f(it: audio::Error) { match it {
        audio::Error::Read { path, cause } => { let it = (path, cause); let _: (PathBuf, String) = it; }
        audio::Error::Write { path, cause } => { let it = (path, cause); let _: (PathBuf, String) = it; }
        audio::Error::NoDevice(_0) => { let it = (_0,); let _: (Vec<String>,) = it; }
        audio::Error::Option(_0) => { let it = (_0,); let _: (String,) = it; }
        audio::Error::Cancelled => {}
        _ => {}
    } } }
    { fn f() where audio::Error: Clone + Debug + Display + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error {  } }
    { fn f(audio::Format { rate, inputs, outputs, latency }: audio::Format) { let it = (rate, inputs, outputs, latency); let _: (u32, usize, usize, usize) = it; } }
    { fn f() where audio::Format: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(audio::HostInfo { name, problem, devices, .. }: audio::HostInfo) { let it = (name, problem, devices); let _: (String, Option<String>, Vec<audio::DeviceInfo>) = it; } }
    { fn f() where audio::HostInfo: Clone + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize {  } }
    { fn f(it: audio::Input) { match it {
        audio::Input::Default => {}
        audio::Input::Device(_0) => { let it = (_0,); let _: (String,) = it; }
        audio::Input::File(_0) => { let it = (_0,); let _: (PathBuf,) = it; }
        audio::Input::Silence => {}
        _ => {}
    } } }
    { fn f() where audio::Input: Clone + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: audio::Length) { match it {
        audio::Length::Seconds(_0) => { let it = (_0,); let _: (f64,) = it; }
        audio::Length::Tail { after, at_most } => { let it = (after, at_most); let _: (f64, f64) = it; }
        _ => {}
    } } }
    { fn f() where audio::Length: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { const IT: usize = audio::Meter::SCOPE_FRAMES; }
    { fn f(a: &audio::Meter) -> audio::Reading { audio::Meter::read(a) } }
    { fn f(a: &audio::Meter, b: &mut [[f32; 2]]) { audio::Meter::scope(a, b) } }
    { fn f() where audio::Meter: Clone + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: audio::Notice) { match it {
        audio::Notice::NoDevice(_0) => { let it = (_0,); let _: (audio::Error,) = it; }
        audio::Notice::Lost(_0) => { let it = (_0,); let _: (String,) = it; }
        audio::Notice::Restored(_0) => { let it = (_0,); let _: (audio::Connected,) = it; }
        audio::Notice::NoInput(_0) => { let it = (_0,); let _: (String,) = it; }
        audio::Notice::InputRestored => {}
        _ => {}
    } } }
    { fn f() where audio::Notice: Clone + Debug + Display + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &audio::Sound) -> audio::Picture { audio::Picture::of(a) } }
    { fn f(a: impl AsRef<Path>) -> Result<audio::Picture, audio::Error> { audio::Picture::of_file(a) } }
    { fn f() where audio::Picture: RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { const IT: std::ops::RangeInclusive<u32> = audio::RATES; }
    { fn f(audio::Reading { peaks, limiter_gain, load, dropouts, seconds, rate, reading_file, .. }: audio::Reading) { let it = (peaks, limiter_gain, load, dropouts, seconds, rate, reading_file); let _: ([f32; 2], f32, f32, u64, f64, u32, bool) = it; } }
    { fn f() where audio::Reading: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f<'it>(a: &'it audio::Recording) -> &'it Path { audio::Recording::path(a) } }
    { fn f(a: &audio::Recording) -> f64 { audio::Recording::seconds(a) } }
    { fn f(a: &audio::Recording) -> bool { audio::Recording::is_over(a) } }
    { fn f(a: audio::Recording) -> Result<audio::Summary, audio::Error> { audio::Recording::finish(a) } }
    { fn f() where audio::Recording: Send + Sync + Unpin {  } }
    { fn f(audio::RenderOptions { length, rate, limited, input, .. }: audio::RenderOptions) { let it = (length, rate, limited, input); let _: (audio::Length, Option<u32>, bool, Option<audio::SoundReader>) = it; } }
    { fn f(a: audio::Length) -> audio::RenderOptions { audio::RenderOptions::new(a) } }
    { fn f() where audio::RenderOptions: Send + Unpin {  } }
    { struct Mine(*mut ()); impl audio::Renderer for Mine { fn format(self: &Self) -> audio::Format { loop {} } fn render(self: &mut Self, _: &[f32], _: &mut [f32]) { loop {} } } }
    { struct Mine(*mut ()); impl audio::Renderer for Mine { fn format(self: &Self) -> audio::Format { loop {} } fn render(self: &mut Self, _: &[f32], _: &mut [f32]) { loop {} } fn is_ringing(self: &Self) -> bool { loop {} } fn waits_for_workers(self: &Self) -> bool { loop {} } fn lighten(self: &mut Self) { loop {} } } }
    { fn f(_: &dyn audio::Renderer) {  } }
    { fn f<It>(a: &It) -> audio::Format where It: audio::Renderer { <It as audio::Renderer>::format(a) } }
    { fn f<It>(a: &mut It, b: &[f32], c: &mut [f32]) where It: audio::Renderer { <It as audio::Renderer>::render(a, b, c) } }
    { fn f<It>(a: &It) -> bool where It: audio::Renderer { <It as audio::Renderer>::is_ringing(a) } }
    { fn f<It>(a: &It) -> bool where It: audio::Renderer { <It as audio::Renderer>::waits_for_workers(a) } }
    { fn f<It>(a: &mut It) where It: audio::Renderer { <It as audio::Renderer>::lighten(a) } }
    { fn f<R>(it: Box<&mut R>) -> Box<impl audio::Renderer + ?Sized> where R: audio::Renderer + ?Sized { it } }
    { fn f<R>(it: Box<Box<R>>) -> Box<impl audio::Renderer + ?Sized> where R: audio::Renderer + ?Sized { it } }
    { fn f(audio::Sound { rate, channels, samples }: audio::Sound) { let it = (rate, channels, samples); let _: (u32, usize, Vec<f32>) = it; } }
    { fn f(a: impl AsRef<Path>) -> Result<audio::Sound, audio::Error> { audio::Sound::load(a) } }
    { fn f(a: impl AsRef<Path>, b: u32) -> Result<audio::Sound, audio::Error> { audio::Sound::load_at(a, b) } }
    { fn f(a: &audio::Sound, b: impl AsRef<Path>) -> Result<(), audio::Error> { audio::Sound::save(a, b) } }
    { fn f(a: &audio::Sound) -> usize { audio::Sound::frames(a) } }
    { fn f(a: &audio::Sound) -> f64 { audio::Sound::seconds(a) } }
    { fn f(a: &audio::Sound, b: usize) -> Vec<f32> { audio::Sound::channel(a, b) } }
    { fn f(a: &audio::Sound) -> Vec<f32> { audio::Sound::mono(a) } }
    { fn f(a: audio::Sound, b: u32) -> audio::Sound { audio::Sound::resampled(a, b) } }
    { fn f() where audio::Sound: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: impl AsRef<Path>) -> Result<audio::SoundReader, audio::Error> { audio::SoundReader::open(a) } }
    { fn f(a: &audio::SoundReader) -> u32 { audio::SoundReader::rate(a) } }
    { fn f(a: &audio::SoundReader) -> usize { audio::SoundReader::channels(a) } }
    { fn f(a: &audio::SoundReader) -> Option<u64> { audio::SoundReader::frames(a) } }
    { fn f(a: &audio::SoundReader) -> Option<f64> { audio::SoundReader::seconds(a) } }
    { fn f(a: &mut audio::SoundReader, b: &mut [f32]) -> Result<usize, audio::Error> { audio::SoundReader::read(a, b) } }
    { fn f() where audio::SoundReader: Send + Unpin {  } }
    { fn f(a: impl audio::Renderer + Send + 'static, b: audio::StreamOptions) -> Result<audio::Stream, audio::Error> { audio::Stream::start(a, b) } }
    { fn f(a: impl audio::Renderer + Send + 'static, b: audio::StreamOptions) -> Result<audio::Stream, audio::Error> { audio::Stream::open(a, b) } }
    { fn f(a: &audio::Stream) { audio::Stream::play(a) } }
    { fn f(a: &audio::Stream, b: audio::StreamOptions) -> Result<(), audio::Error> { audio::Stream::configure(a, b) } }
    { fn f(a: &audio::Stream, b: impl audio::Renderer + Send + 'static) { audio::Stream::replace(a, b) } }
    { fn f(a: &audio::Stream, b: &Path, c: Option<f64>) -> Result<audio::Recording, audio::Error> { audio::Stream::record(a, b, c) } }
    { fn f(a: &audio::Stream, b: bool) { audio::Stream::set_muted(a, b) } }
    { fn f(a: &audio::Stream) -> Option<audio::Connected> { audio::Stream::connected(a) } }
    { fn f<'it>(a: &'it audio::Stream) -> &'it audio::Meter { audio::Stream::meter(a) } }
    { fn f(a: &audio::Stream) -> Vec<audio::Notice> { audio::Stream::notices(a) } }
    { fn f() where audio::Stream: RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(audio::StreamOptions { host, device, buffer, input, require_device, .. }: audio::StreamOptions) { let it = (host, device, buffer, input, require_device); let _: (Option<String>, Option<String>, Option<u32>, audio::Input, bool) = it; } }
    { fn f() where audio::StreamOptions: Clone + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(audio::Summary { rate, channels, frames, peak, cut_short, .. }: audio::Summary) { let it = (rate, channels, frames, peak, cut_short); let _: (u32, usize, u64, f32, bool) = it; } }
    { fn f(a: &audio::Summary) -> f64 { audio::Summary::seconds(a) } }
    { fn f() where audio::Summary: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: f32) -> f32 { audio::decibels(a) } }
    { fn f() -> Vec<audio::HostInfo> { audio::hosts() } }
    { fn f(a: impl AsRef<Path>, b: &[(&str, &audio::Picture)]) -> Result<(), audio::Error> { audio::plot(a, b) } }
    { fn f(a: impl audio::Renderer, b: audio::RenderOptions, c: impl FnMut(&[f32]) -> Result<(), audio::Error>) -> Result<audio::Summary, audio::Error> { audio::render(a, b, c) } }
    { fn f(a: impl audio::Renderer, b: audio::RenderOptions, c: &Path, d: impl FnMut(f64) -> bool) -> Result<audio::Summary, audio::Error> { audio::render_to_file(a, b, c, d) } }
};

const _: () = {
    { fn f(contact::Activity { impacts, contacts, moving_contacts, awake, cost, .. }: contact::Activity) { let it = (impacts, contacts, moving_contacts, awake, cost); let _: (usize, usize, usize, usize, usize) = it; } }
    { fn f() where contact::Activity: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Analysis { table, frames, explained, .. }: contact::Analysis) { let it = (table, frames, explained); let _: (contact::ModalTable, std::ops::Range<usize>, f32) = it; } }
    { const IT: usize = contact::Analysis::LONGEST; }
    { const IT: usize = contact::Analysis::MOST_MODES; }
    { fn f(a: &[f32], b: u32, c: usize) -> Result<contact::Analysis, contact::Error> { contact::Analysis::of(a, b, c) } }
    { fn f() where contact::Analysis: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Band { frequency, damping, amplitude }: contact::Band) { let it = (frequency, damping, amplitude); let _: (f32, f32, f32) = it; } }
    { const IT: usize = contact::Band::MOST; }
    { fn f() where contact::Band: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Body { surface, resonator, mass, .. }: contact::Body) { let it = (surface, resonator, mass); let _: (contact::SurfaceId, Option<contact::ResonatorId>, f32) = it; } }
    { fn f(a: contact::SurfaceId, b: Option<contact::ResonatorId>, c: f32) -> contact::Body { contact::Body::new(a, b, c) } }
    { fn f() where contact::Body: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f() where contact::BodyId: Clone + Copy + Debug + Default + Eq + From<slotmap::KeyData> + Ord + PartialEq + PartialOrd + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + slotmap::Key + std::hash::Hash {  } }
    { fn f(a: &[f32], b: u32) -> Result<contact::Clip, contact::Error> { contact::Clip::new(a, b) } }
    { fn f() where contact::Clip: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Contact { speeds, slip, force, at, gains, .. }: contact::Contact) { let it = (speeds, slip, force, at, gains); let _: ([f32; 2], f32, f32, [[f32; 3]; 2], [Option<contact::Gains>; 2]) = it; } }
    { fn f(a: [f32; 2], b: f32, c: f32) -> contact::Contact { contact::Contact::new(a, b, c) } }
    { fn f() where contact::Contact: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f() where contact::ContactId: Clone + Copy + Debug + Default + Eq + From<slotmap::KeyData> + Ord + PartialEq + PartialOrd + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + slotmap::Key + std::hash::Hash {  } }
    { fn f(contact::Curve { knee, slope, limit }: contact::Curve) { let it = (knee, slope, limit); let _: (f32, f32, f32) = it; } }
    { fn f() where contact::Curve: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: contact::Error) { match it {
        contact::Error::Full(_0) => { let it = (_0,); let _: (&'static str,) = it; }
        contact::Error::Gone(_0) => { let it = (_0,); let _: (&'static str,) = it; }
        contact::Error::OutOfRange { name, value, range } => { let it = (name, value, range); let _: (&'static str, f32, std::ops::RangeInclusive<f32>) = it; }
        contact::Error::File(_0) => { let it = (_0,); let _: (files::Error,) = it; }
        contact::Error::Lattice(_0) => { let it = (_0,); let _: (lattice::Error,) = it; }
        contact::Error::Recording(_0) => { let it = (_0,); let _: (&'static str,) = it; }
        contact::Error::UnknownMaterial(_0) => { let it = (_0,); let _: (String,) = it; }
        _ => {}
    } } }
    { fn f() where contact::Error: Debug + Display + From<files::Error> + From<lattice::Error> + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error {  } }
    { fn f(contact::Facet { corners, normals }: contact::Facet) { let it = (corners, normals); let _: ([[f32; 3]; 3], [[f32; 3]; 3]) = it; } }
    { fn f(a: &contact::Facet, b: [f32; 3]) -> [f32; 3] { contact::Facet::normal_at(a, b) } }
    { fn f(a: &contact::Facet) -> f32 { contact::Facet::curvature(a) } }
    { fn f() where contact::Facet: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Gains { own, other, direct }: contact::Gains) { let it = (own, other, direct); let _: (f32, f32, f32) = it; } }
    { fn f() where contact::Gains: Clone + Copy + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Impact { normal_speed, tangent_speed, impulse, delay, at, gains, .. }: contact::Impact) { let it = (normal_speed, tangent_speed, impulse, delay, at, gains); let _: (f32, f32, f32, f32, [[f32; 3]; 2], [Option<contact::Gains>; 2]) = it; } }
    { fn f(a: f32, b: f32, c: f32) -> contact::Impact { contact::Impact::new(a, b, c) } }
    { fn f() where contact::Impact: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: contact::Link) { match it {
        contact::Link::Sympathy { gain } => { let it = (gain,); let _: (f32,) = it; }
        contact::Link::Buzz { threshold, gain } => { let it = (threshold, gain); let _: (f32, f32) = it; }
        _ => {}
    } } }
    { fn f() where contact::Link: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Material { surface, timbre, .. }: contact::Material) { let it = (surface, timbre); let _: (contact::Surface, contact::Timbre) = it; } }
    { const IT: &[&str] = contact::Material::NAMES; }
    { fn f(a: contact::Surface, b: contact::Timbre) -> contact::Material { contact::Material::new(a, b) } }
    { fn f(a: &str) -> Result<contact::Material, contact::Error> { contact::Material::named(a) } }
    { fn f(a: contact::Material, b: f32) -> contact::Material { contact::Material::sized(a, b) } }
    { fn f() where contact::Material: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::ModalTable { modes, .. }: contact::ModalTable) { let it = (modes,); let _: (Vec<contact::Mode>,) = it; } }
    { fn f(a: &contact::ModalTable, b: u32, c: usize) -> Vec<f32> { contact::ModalTable::strike(a, b, c) } }
    { fn f(a: &lattice::Instrument, b: usize) -> Result<contact::ModalTable, contact::Error> { contact::ModalTable::of_lattice(a, b) } }
    { fn f(a: impl AsRef<Path>) -> Result<contact::ModalTable, contact::Error> { contact::ModalTable::load(a) } }
    { fn f(a: &str, b: &str) -> Result<contact::ModalTable, contact::Error> { contact::ModalTable::parse(a, b) } }
    { fn f(a: &contact::ModalTable, b: impl AsRef<Path>) -> Result<(), contact::Error> { contact::ModalTable::save(a, b) } }
    { fn f() where contact::ModalTable: Clone + Debug + Default + Display + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::iter::FromIterator<contact::Mode> {  } }
    { fn f() where contact::Timbre: From<contact::ModalTable> {  } }
    { fn f(contact::Mode { frequency, damping, amplitude }: contact::Mode) { let it = (frequency, damping, amplitude); let _: (f32, f32, f32) = it; } }
    { fn f() where contact::Mode: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Motion { centre, velocity, spin, curvature }: contact::Motion) { let it = (centre, velocity, spin, curvature); let _: ([f32; 3], [f32; 3], [f32; 3], f32) = it; } }
    { fn f() where contact::Motion: Clone + Copy + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: contact::Profile) { match it {
        contact::Profile::Smooth => {}
        contact::Profile::Loop { clip, speed, jump } => { let it = (clip, speed, jump); let _: (contact::Clip, f32, f32) = it; }
        contact::Profile::Layers { clip, speed } => { let it = (clip, speed); let _: (contact::Clip, f32) = it; }
        contact::Profile::Noise { grain } => { let it = (grain,); let _: (f32,) = it; }
        contact::Profile::Grid { spacing, duty } => { let it = (spacing, duty); let _: (f32, f32) = it; }
        contact::Profile::Bumps { spacing, width } => { let it = (spacing, width); let _: (f32, f32) = it; }
        contact::Profile::Particles { spacing, duration, pitch, resonance, unevenness } => { let it = (spacing, duration, pitch, resonance, unevenness); let _: (f32, f32, [f32; 2], f32, f32) = it; }
        contact::Profile::StickSlip { stretch, jitter } => { let it = (stretch, jitter); let _: (f32, f32) = it; }
        _ => {}
    } } }
    { fn f() where contact::Profile: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Rebounds { count, interval, strength }: contact::Rebounds) { let it = (count, interval, strength); let _: (usize, f32, f32) = it; } }
    { const IT: usize = contact::Rebounds::MOST; }
    { fn f() where contact::Rebounds: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &contact::Timbre, b: u32) -> Result<contact::Resonator, contact::Error> { contact::Resonator::new(a, b) } }
    { fn f(a: &lattice::Instrument, b: u32) -> Result<contact::Resonator, contact::Error> { contact::Resonator::lattice(a, b) } }
    { fn f(a: &mut contact::Resonator) -> Result<(), contact::Error> { contact::Resonator::prepare_for_links(a) } }
    { fn f() where contact::Resonator: Debug + Send + Unpin {  } }
    { fn f() where contact::ResonatorId: Clone + Copy + Debug + Default + Eq + From<slotmap::KeyData> + Ord + PartialEq + PartialOrd + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + slotmap::Key + std::hash::Hash {  } }
    { fn f() where contact::Retired: Debug + Send + Unpin {  } }
    { fn f(contact::Samples { pool, gain, cutoff }: contact::Samples) { let it = (pool, gain, cutoff); let _: (std::sync::Arc<[contact::Clip]>, f32, f32) = it; } }
    { fn f() where contact::Samples: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Scales { frequency, damping, amplitude }: contact::Scales) { let it = (frequency, damping, amplitude); let _: (f32, f32, f32) = it; } }
    { fn f() where contact::Scales: Clone + Copy + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &mut contact::Scene, b: [contact::BodyId; 2], c: contact::Impact) { contact::Scene::impact(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: [contact::BodyId; 2], c: contact::Contact) -> Result<contact::ContactId, contact::Error> { contact::Scene::begin_contact(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::ContactId, c: contact::Contact) { contact::Scene::update_contact(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::ContactId) { contact::Scene::release_contact(a, b) } }
    { fn f(a: &mut contact::Scene, b: &mut [f32]) { contact::Scene::render(a, b) } }
    { fn f(a: &mut contact::Scene, b: &mut [f32], c: impl FnMut(contact::BodyId, usize, &[f32])) { contact::Scene::render_bodies(a, b, c) } }
    { const IT: usize = contact::Scene::LATENCY; }
    { fn f(a: contact::Settings) -> Result<contact::Scene, contact::Error> { contact::Scene::new(a) } }
    { fn f(a: &contact::Scene) -> u32 { contact::Scene::rate(a) } }
    { fn f(a: &mut contact::Scene, b: &contact::Material, c: f32) -> Result<contact::BodyId, contact::Error> { contact::Scene::add_object(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::BodyId, c: &contact::Material) -> Result<(), contact::Error> { contact::Scene::set_material(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::BodyId, c: contact::Surface, d: contact::Resonator) -> Result<(), contact::Error> { contact::Scene::set_parts(a, b, c, d) } }
    { fn f(a: &mut contact::Scene, b: contact::Surface) -> Result<contact::SurfaceId, contact::Error> { contact::Scene::add_surface(a, b) } }
    { fn f(a: &mut contact::Scene, b: contact::SurfaceId, c: contact::Surface) -> Result<contact::Surface, contact::Error> { contact::Scene::set_surface(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::SurfaceId) { contact::Scene::release_surface(a, b) } }
    { fn f(a: &mut contact::Scene, b: contact::Resonator) -> Result<contact::ResonatorId, contact::Error> { contact::Scene::add_resonator(a, b) } }
    { fn f(a: &mut contact::Scene, b: contact::ResonatorId) { contact::Scene::release_resonator(a, b) } }
    { fn f(a: &mut contact::Scene, b: contact::ResonatorId, c: contact::Scales) { contact::Scene::set_scales(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::ResonatorId, c: usize) { contact::Scene::limit_modes(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::ResonatorId, c: contact::ResonatorId, d: contact::Link) -> Result<(), contact::Error> { contact::Scene::link(a, b, c, d) } }
    { fn f(a: &mut contact::Scene, b: contact::ResonatorId, c: contact::ResonatorId) { contact::Scene::unlink(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::Body) -> Result<contact::BodyId, contact::Error> { contact::Scene::add_body(a, b) } }
    { fn f(a: &contact::Scene, b: contact::BodyId) -> Option<contact::Body> { contact::Scene::body(a, b) } }
    { fn f(a: &mut contact::Scene, b: contact::BodyId, c: contact::Body) -> Result<(), contact::Error> { contact::Scene::set_body(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::BodyId, c: [f32; 3]) { contact::Scene::place(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::BodyId, c: bool) { contact::Scene::set_enabled(a, b, c) } }
    { fn f(a: &mut contact::Scene, b: contact::BodyId) { contact::Scene::remove_body(a, b) } }
    { fn f(a: &mut contact::Scene, b: usize) { contact::Scene::set_budget(a, b) } }
    { fn f(a: &contact::Scene) -> contact::Activity { contact::Scene::activity(a) } }
    { fn f(a: &contact::Scene, b: contact::BodyId) -> bool { contact::Scene::is_sounding(a, b) } }
    { fn f(a: &mut contact::Scene) -> Option<contact::Retired> { contact::Scene::take_retired(a) } }
    { fn f() where contact::Scene: Debug + Send + Unpin {  } }
    { fn f(contact::Settings { rate, seed, bodies, surfaces, resonators, impacts, contacts, links, .. }: contact::Settings) { let it = (rate, seed, bodies, surfaces, resonators, impacts, contacts, links); let _: (u32, u64, usize, usize, usize, usize, usize, usize) = it; } }
    { fn f() where contact::Settings: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Skid { length, gain }: contact::Skid) { let it = (length, gain); let _: (contact::SkidLength, f32) = it; } }
    { fn f() where contact::Skid: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: contact::SkidLength) { match it {
        contact::SkidLength::Seconds(_0) => { let it = (_0,); let _: (f32,) = it; }
        contact::SkidLength::Layer(_0) => { let it = (_0,); let _: (f32,) = it; }
        _ => {}
    } } }
    { fn f() where contact::SkidLength: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Speeds { normal, slip, over }: contact::Speeds) { let it = (normal, slip, over); let _: (f32, f32, [[f32; 3]; 2]) = it; } }
    { fn f(a: [contact::Motion; 2], b: [f32; 3], c: [f32; 3]) -> contact::Speeds { contact::Speeds::between(a, b, c) } }
    { fn f() where contact::Speeds: Clone + Copy + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Surface { hardness, stiffening, curve, rebounds, skid, samples, profile, roughness, rolling_cutoff, sliding_cutoff, half_open_slip, settling, damping, gains, .. }: contact::Surface) { let it = (hardness, stiffening, curve, rebounds, skid, samples, profile, roughness, rolling_cutoff, sliding_cutoff, half_open_slip, settling, damping, gains); let _: (f32, f32, contact::Curve, Option<contact::Rebounds>, Option<contact::Skid>, Option<contact::Samples>, contact::Profile, f32, f32, f32, f32, f32, f32, contact::Gains) = it; } }
    { fn f(a: &contact::Surface) -> Result<(), contact::Error> { contact::Surface::check(a) } }
    { fn f() where contact::Surface: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f() where contact::SurfaceId: Clone + Copy + Debug + Default + Eq + From<slotmap::KeyData> + Ord + PartialEq + PartialOrd + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + slotmap::Key + std::hash::Hash {  } }
    { fn f(contact::Timbre { table, bands, spill, buzz, most_contact_damping, .. }: contact::Timbre) { let it = (table, bands, spill, buzz, most_contact_damping); let _: (contact::ModalTable, Vec<contact::Band>, f32, Option<contact::Link>, f32) = it; } }
    { fn f() where contact::Timbre: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Touch { bodies, feature, speeds, impulse, delay, at, gains, .. }: contact::Touch) { let it = (bodies, feature, speeds, impulse, delay, at, gains); let _: ([contact::BodyId; 2], u32, contact::Speeds, f32, f32, [[f32; 3]; 2], [Option<contact::Gains>; 2]) = it; } }
    { fn f(a: [contact::BodyId; 2], b: contact::Speeds, c: f32) -> contact::Touch { contact::Touch::new(a, b, c) } }
    { fn f() where contact::Touch: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(contact::Tracker { least_impact_speed, patience, facet_angle, .. }: contact::Tracker) { let it = (least_impact_speed, patience, facet_angle); let _: (f32, f32, f32) = it; } }
    { fn f(a: usize) -> contact::Tracker { contact::Tracker::new(a) } }
    { fn f(a: &mut contact::Tracker, b: &mut contact::Scene, c: f32, d: impl IntoIterator<Item = contact::Touch>) { contact::Tracker::frame(a, b, c, d) } }
    { fn f() where contact::Tracker: Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
};

const _: () = {
    { fn f(a: impl AsRef<Path>) -> std::io::Result<files::AtomicFile> { files::AtomicFile::create(a) } }
    { fn f(a: files::AtomicFile) -> std::io::Result<()> { files::AtomicFile::commit(a) } }
    { fn f() where files::AtomicFile: Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::io::Seek + std::io::Write {  } }
    { fn f(a: impl AsRef<Path>, b: impl Display) -> files::Error { files::Error::new(a, b) } }
    { fn f(a: impl AsRef<Path>, b: &str, c: &std::io::Error) -> files::Error { files::Error::io(a, b, c) } }
    { fn f(a: files::Error, b: impl Into<Option<String>>) -> files::Error { files::Error::hint(a, b) } }
    { fn f(a: &files::Error) -> Option<usize> { files::Error::line(a) } }
    { fn f<'it>(a: &'it files::Error) -> &'it str { files::Error::cause(a) } }
    { fn f() where files::Error: Clone + Debug + Display + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error {  } }
    { fn f<T>(it: files::Result<T>) -> Result<T, files::Error> { it } }
    { fn f(a: impl AsRef<Path>, b: &str) -> files::Text { files::Text::new(a, b) } }
    { fn f(a: impl AsRef<Path>, b: u64) -> files::Result<files::Text> { files::Text::read(a, b) } }
    { fn f(a: impl AsRef<Path>, b: &[u8]) -> files::Result<files::Text> { files::Text::decode(a, b) } }
    { fn f(a: &files::Text, b: &str) -> Vec<u8> { files::Text::encode(a, b) } }
    { fn f<'it>(a: &'it files::Text) -> &'it Path { files::Text::path(a) } }
    { fn f<'it>(a: &'it files::Text) -> &'it str { files::Text::as_str(a) } }
    { fn f<'it>(a: &'it files::Text) -> impl Iterator<Item = (usize, &'it str)> { files::Text::lines(a) } }
    { fn f(a: &files::Text, b: usize, c: impl Display) -> files::Error { files::Text::error(a, b, c) } }
    { fn f() where files::Text: Clone + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f<'a>(a: &str, b: impl IntoIterator<Item = &'a str>) -> Option<String> { files::did_you_mean(a, b) } }
    { fn f() -> PathBuf { files::folders::config() } }
    { fn f() -> PathBuf { files::folders::data() } }
    { fn f(a: &str) -> Result<f64, String> { files::number(a) } }
    { fn f(a: impl AsRef<Path>, b: u64) -> files::Result<Vec<u8>> { files::read_bytes(a, b) } }
    { fn f(a: &Path, b: &str) -> PathBuf { files::resolve(a, b) } }
    { fn f(a: impl AsRef<Path>, b: impl AsRef<[u8]>) -> files::Result<()> { files::save(a, b) } }
    { fn f<'a>(a: &str, b: impl IntoIterator<Item = &'a str>) -> Option<&'a str> { files::suggest(a, b) } }
    { fn f() where f64: files::toml::FromToml {  } }
    { fn f() where f32: files::toml::FromToml {  } }
    { fn f() where u8: files::toml::FromToml {  } }
    { fn f() where u16: files::toml::FromToml {  } }
    { fn f() where u32: files::toml::FromToml {  } }
    { fn f() where u64: files::toml::FromToml {  } }
    { fn f() where usize: files::toml::FromToml {  } }
    { fn f() where i32: files::toml::FromToml {  } }
    { fn f() where i64: files::toml::FromToml {  } }
    { fn f() where bool: files::toml::FromToml {  } }
    { fn f() where String: files::toml::FromToml {  } }
    { fn f<T>(it: Box<Vec<T>>) -> Box<impl files::toml::FromToml + ?Sized> where T: files::toml::FromToml { it } }
    { fn f<T, const N: usize>(it: Box<[T; N]>) -> Box<impl files::toml::FromToml + ?Sized> where T: files::toml::FromToml { it } }
    { fn f() -> files::toml::Record { files::toml::Record::new() } }
    { fn f() -> files::toml::Record { files::toml::Record::inline() } }
    { fn f(a: files::toml::Record, b: &'static str, c: impl files::toml::ToToml) -> files::toml::Record { files::toml::Record::set(a, b, c) } }
    { fn f(a: files::toml::Record, b: &'static str, c: Option<impl files::toml::ToToml>) -> files::toml::Record { files::toml::Record::maybe(a, b, c) } }
    { fn f<T>(a: files::toml::Record, b: &'static str, c: T, d: T) -> files::toml::Record where T: files::toml::ToToml + PartialEq { files::toml::Record::unless::<T>(a, b, c, d) } }
    { fn f(a: files::toml::Record, b: &'static str, c: impl Into<Option<files::toml::Record>>) -> files::toml::Record { files::toml::Record::table(a, b, c) } }
    { fn f(a: files::toml::Record, b: &'static str, c: impl IntoIterator<Item = files::toml::Record>) -> files::toml::Record { files::toml::Record::tables(a, b, c) } }
    { fn f(a: &files::toml::Record, b: &files::Text, c: &files::toml::Record) -> files::Result<String> { files::toml::Record::update(a, b, c) } }
    { fn f() where files::toml::Record: Clone + Debug + Default + Display + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f<'a, T>(a: &files::toml::Table<'a>, b: &'static str) -> files::Result<Option<T>> where T: files::toml::FromToml { <files::toml::Table<'a>>::get::<T>(a, b) } }
    { fn f<'a, T>(a: &files::toml::Table<'a>, b: &'static str) -> files::Result<T> where T: files::toml::FromToml { <files::toml::Table<'a>>::need::<T>(a, b) } }
    { fn f<'a, T>(a: &files::toml::Table<'a>, b: &'static str, c: &mut T) -> files::Result<()> where T: files::toml::FromToml { <files::toml::Table<'a>>::fill::<T>(a, b, c) } }
    { fn f<'a, T>(a: &files::toml::Table<'a>, b: &'static str, c: std::ops::RangeInclusive<T>) -> files::Result<Option<T>> where T: files::toml::FromToml + PartialOrd + Display { <files::toml::Table<'a>>::within::<T>(a, b, c) } }
    { fn f<'a, T>(a: &files::toml::Table<'a>, b: &'static str, c: &[(&str, T)]) -> files::Result<Option<T>> where T: Clone { <files::toml::Table<'a>>::word::<T>(a, b, c) } }
    { fn f<'a>(a: &files::toml::Table<'a>, b: &str) -> bool { <files::toml::Table<'a>>::is_text(a, b) } }
    { fn f<'a>(a: &files::toml::Table<'a>, b: &str, c: &str) -> files::Result<()> { <files::toml::Table<'a>>::forbid(a, b, c) } }
    { fn f<'a>(a: &files::toml::Table<'a>, b: &'static str, c: &'static str) -> files::Result<()> { <files::toml::Table<'a>>::either(a, b, c) } }
    { fn f<'a, T>(a: &files::toml::Table<'a>, b: &'static str, c: impl FnOnce(&files::toml::Table<'a>) -> files::Result<T>) -> files::Result<Option<T>> { <files::toml::Table<'a>>::table::<T>(a, b, c) } }
    { fn f<'a, T>(a: &files::toml::Table<'a>, b: &'static str, c: impl FnMut(&files::toml::Table<'a>) -> files::Result<T>) -> files::Result<Vec<T>> { <files::toml::Table<'a>>::tables::<T>(a, b, c) } }
    { fn f<'a>(a: &files::toml::Table<'a>, b: &str, c: impl Display) -> files::Error { <files::toml::Table<'a>>::error(a, b, c) } }
    { fn f<'a>(a: &files::toml::Table<'a>, b: &[(&str, usize)], c: &str, d: impl Display) -> files::Error { <files::toml::Table<'a>>::error_within(a, b, c, d) } }
    { fn f<'a>(a: &files::toml::Table<'a>, b: &[&'static str]) -> files::Error { <files::toml::Table<'a>>::missing(a, b) } }
    { fn f<'a>(it: Box<files::toml::Table<'a>>) -> Box<impl Unpin + ?Sized> { it } }
    { struct Mine(*mut ()); impl files::toml::ToToml for Mine { fn to_toml(self: &Self) -> String { loop {} } } }
    { fn f(_: &dyn files::toml::ToToml) {  } }
    { fn f<It>(a: &It) -> String where It: files::toml::ToToml { <It as files::toml::ToToml>::to_toml(a) } }
    { fn f() where f32: files::toml::ToToml {  } }
    { fn f() where f64: files::toml::ToToml {  } }
    { fn f() where u8: files::toml::ToToml {  } }
    { fn f() where u16: files::toml::ToToml {  } }
    { fn f() where u32: files::toml::ToToml {  } }
    { fn f() where u64: files::toml::ToToml {  } }
    { fn f() where usize: files::toml::ToToml {  } }
    { fn f() where i32: files::toml::ToToml {  } }
    { fn f() where i64: files::toml::ToToml {  } }
    { fn f() where bool: files::toml::ToToml {  } }
    { fn f() where str: files::toml::ToToml {  } }
    { fn f() where String: files::toml::ToToml {  } }
    { fn f<T>(it: Box<[T]>) -> Box<impl files::toml::ToToml + ?Sized> where T: files::toml::ToToml { it } }
    { fn f<T>(it: Box<Vec<T>>) -> Box<impl files::toml::ToToml + ?Sized> where T: files::toml::ToToml { it } }
    { fn f<T, const N: usize>(it: Box<[T; N]>) -> Box<impl files::toml::ToToml + ?Sized> where T: files::toml::ToToml { it } }
    { fn f<T>(it: Box<&T>) -> Box<impl files::toml::ToToml + ?Sized> where T: files::toml::ToToml + ?Sized { it } }
    { fn f<T>(a: &files::Text, b: u32, c: impl FnOnce(&files::toml::Table<'_>) -> files::Result<T>) -> files::Result<T> { files::toml::read::<T>(a, b, c) } }
};

const _: () = {
    { fn f(foley::Bend { source, pitch, damping, .. }: foley::Bend) { let it = (source, pitch, damping); let _: (foley::Source, f32, f32) = it; } }
    { fn f(a: foley::Source, b: f32, c: f32) -> foley::Bend { foley::Bend::new(a, b, c) } }
    { fn f() where foley::Bend: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f(it: foley::Blend) { match it {
        foley::Blend::Average => {}
        foley::Blend::Minimum => {}
        foley::Blend::Multiply => {}
        foley::Blend::Maximum => {}
        _ => {}
    } } }
    assert!(matches!([foley::Blend::Average as u8, foley::Blend::Minimum as u8, foley::Blend::Multiply as u8, foley::Blend::Maximum as u8], [0, 1, 2, 3]));
    { fn f() where foley::Blend: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f(it: foley::Command) { match it {
        foley::Command::Gesture(_0, _1) => { let it = (_0, _1); let _: (u8, foley::Gesture) = it; }
        foley::Command::Edit(_0) => { let it = (_0,); let _: (foley::Edit,) = it; }
        foley::Command::Adjust(_0) => { let it = (_0,); let _: (foley::Edit,) = it; }
        foley::Command::Undo => {}
        foley::Command::Redo => {}
        foley::Command::Restart => {}
        foley::Command::Play(_0) => { let it = (_0,); let _: (String,) = it; }
        foley::Command::Record => {}
        foley::Command::Overdub(_0) => { let it = (_0,); let _: (String,) = it; }
        foley::Command::Stop => {}
        _ => {}
    } } }
    { fn f() where foley::Command: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &Path) -> Result<foley::Document, foley::Error> { foley::Document::open(a) } }
    { fn f(a: foley::Scene) -> foley::Document { foley::Document::new(a) } }
    { fn f<'it>(a: &'it foley::Document) -> &'it foley::Scene { foley::Document::scene(a) } }
    { fn f<'it>(a: &'it foley::Document) -> Option<&'it Path> { foley::Document::path(a) } }
    { fn f<'it>(a: &'it foley::Document) -> &'it Path { foley::Document::folder(a) } }
    { fn f<'it>(a: &'it foley::Document) -> &'it [String] { foley::Document::warnings(a) } }
    { fn f(a: &mut foley::Document, b: &foley::Scene, c: &Path) -> Result<(), foley::Error> { foley::Document::save(a, b, c) } }
    { fn f() where foley::Document: Clone + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: foley::Edit) { match it {
        foley::Edit::Add(_0, _1) => { let it = (_0, _1); let _: (usize, foley::Object) = it; }
        foley::Edit::Change(_0, _1) => { let it = (_0, _1); let _: (String, foley::Object) = it; }
        foley::Edit::Remove(_0) => { let it = (_0,); let _: (String,) = it; }
        foley::Edit::Physics(_0, _1) => { let it = (_0, _1); let _: ([f32; 3], f32) = it; }
        foley::Edit::Pickups(_0, _1) => { let it = (_0, _1); let _: (Vec<foley::Listener>, Vec<foley::Mic>) = it; }
        foley::Edit::AddTake(_0, _1) => { let it = (_0, _1); let _: (usize, foley::Take) = it; }
        foley::Edit::ChangeTake(_0, _1) => { let it = (_0, _1); let _: (String, foley::Take) = it; }
        foley::Edit::RemoveTake(_0) => { let it = (_0,); let _: (String,) = it; }
        _ => {}
    } } }
    { fn f() where foley::Edit: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f(it: foley::Error) { match it {
        foley::Error::File(_0) => { let it = (_0,); let _: (files::Error,) = it; }
        foley::Error::Audio(_0) => { let it = (_0,); let _: (audio::Error,) = it; }
        foley::Error::Invalid(_0) => { let it = (_0,); let _: (String,) = it; }
        foley::Error::Network(_0) => { let it = (_0,); let _: (String,) = it; }
        _ => {}
    } } }
    { fn f() where foley::Error: Debug + Display + From<audio::Error> + From<files::Error> + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error {  } }
    { fn f(foley::Event { time, hand, gesture }: foley::Event) { let it = (time, hand, gesture); let _: (f64, u8, foley::Gesture) = it; } }
    { fn f() where foley::Event: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f(it: foley::Form) { match it {
        foley::Form::Duet => {}
        foley::Form::Ensemble => {}
        _ => {}
    } } }
    assert!(matches!([foley::Form::Duet as u8, foley::Form::Ensemble as u8], [0, 1]));
    { fn f() where foley::Form: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f(it: foley::Gesture) { match it {
        foley::Gesture::Grab { object, at } => { let it = (object, at); let _: (String, [f32; 3]) = it; }
        foley::Gesture::Move { to, over } => { let it = (to, over); let _: ([f32; 3], f32) = it; }
        foley::Gesture::Turn { spin } => { let it = (spin,); let _: ([f32; 3],) = it; }
        foley::Gesture::Release => {}
        foley::Gesture::Throw { object, velocity, spin } => { let it = (object, velocity, spin); let _: (String, [f32; 3], [f32; 3]) = it; }
        _ => {}
    } } }
    { fn f(a: &str, b: [f32; 3]) -> foley::Gesture { foley::Gesture::toss(a, b) } }
    { fn f() where foley::Gesture: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f(foley::Grip { hand, object, elastic, .. }: foley::Grip) { let it = (hand, object, elastic); let _: (Option<u8>, usize, [[f32; 3]; 2]) = it; } }
    { fn f() where foley::Grip: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(foley::Listener { position, facing, channels, gain, .. }: foley::Listener) { let it = (position, facing, channels, gain); let _: ([f32; 3], [f32; 3], Vec<u8>, f32) = it; } }
    { fn f() where foley::Listener: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize {  } }
    { fn f() where foley::Listener: serde::de::DeserializeOwned {  } }
    { const IT: &[&str] = foley::MATERIALS; }
    { fn f(foley::Mesh { vertices, triangles, convex }: foley::Mesh) { let it = (vertices, triangles, convex); let _: (Vec<[f32; 3]>, Vec<[u32; 3]>, bool) = it; } }
    { fn f() where foley::Mesh: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f(foley::Mic { object, at, reach, channels, weights, gain, .. }: foley::Mic) { let it = (object, at, reach, channels, weights, gain); let _: (String, [f32; 3], f32, Vec<u8>, Vec<f32>, f32) = it; } }
    { fn f() where foley::Mic: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize {  } }
    { fn f() where foley::Mic: serde::de::DeserializeOwned {  } }
    { fn f(foley::Network { key, form, wait_for, patience, .. }: foley::Network) { let it = (key, form, wait_for, patience); let _: (String, foley::Form, usize, std::time::Duration) = it; } }
    { fn f(a: &str) -> foley::Network { foley::Network::new(a) } }
    { fn f() -> Result<String, foley::Error> { foley::Network::random_key() } }
    { fn f() where foley::Network: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(foley::Object { name, shape, position, rotation, velocity, spin, fixed, mass, friction, friction_blend, bounce, bounce_blend, rolling, wobble, sound, .. }: foley::Object) { let it = (name, shape, position, rotation, velocity, spin, fixed, mass, friction, friction_blend, bounce, bounce_blend, rolling, wobble, sound); let _: (String, foley::Shape, [f32; 3], [f32; 3], [f32; 3], [f32; 3], bool, f32, f32, foley::Blend, f32, foley::Blend, f32, f32, foley::Sound) = it; } }
    { fn f(a: &str, b: foley::Shape) -> foley::Object { foley::Object::new(a, b) } }
    { fn f(a: &mut foley::Object, b: [f32; 4]) { foley::Object::set_orientation(a, b) } }
    { fn f() where foley::Object: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize {  } }
    { fn f() where foley::Object: serde::de::DeserializeOwned {  } }
    { const IT: u16 = foley::PORT; }
    { fn f(a: foley::Performance) -> (foley::Stage, foley::Speaker) { foley::Performance::live(a) } }
    { fn f(a: foley::Performance) -> foley::Render { foley::Performance::render(a) } }
    { fn f(a: &foley::Performance) -> foley::View { foley::Performance::view(a) } }
    { fn f(a: foley::Scene, b: &Path) -> Result<foley::Performance, foley::Error> { foley::Performance::new(a, b) } }
    { fn f(a: &str, b: &foley::Network, c: &Path) -> Result<foley::Performance, foley::Error> { foley::Performance::join(a, b, c) } }
    { fn f(a: &mut foley::Performance, b: &str, c: &foley::Network) -> Result<std::net::SocketAddr, foley::Error> { foley::Performance::serve(a, b, c) } }
    { fn f<'it>(a: &'it foley::Performance) -> &'it foley::Scene { foley::Performance::scene(a) } }
    { fn f(a: &mut foley::Performance, b: &str) -> Result<(), foley::Error> { foley::Performance::cue(a, b) } }
    { fn f() where foley::Performance: Send + Unpin {  } }
    { fn f(a: foley::Performance, b: audio::StreamOptions, c: Option<haptics::Controllers>) -> Result<foley::Player, foley::Error> { foley::Player::open(a, b, c) } }
    { fn f(a: &foley::Player) { foley::Player::start(a) } }
    { fn f<'it>(a: &'it foley::Player) -> &'it foley::Stage { foley::Player::stage(a) } }
    { fn f<'it>(a: &'it foley::Player) -> &'it audio::Stream { foley::Player::stream(a) } }
    { fn f(a: &foley::Player) -> Option<String> { foley::Player::chosen(a) } }
    { fn f(a: &foley::Player, b: Option<&str>) { foley::Player::choose(a, b) } }
    { fn f(a: &foley::Player) -> Vec<String> { foley::Player::notices(a) } }
    { fn f(a: &foley::Player) -> bool { foley::Player::has_stick(a) } }
    { fn f() where foley::Player: Send + Unpin {  } }
    { fn f(foley::Pose { position, orientation, transform, asleep, .. }: foley::Pose) { let it = (position, orientation, transform, asleep); let _: ([f32; 3], [f32; 4], [[f32; 3]; 4], bool) = it; } }
    { fn f() where foley::Pose: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { const IT: u32 = foley::RATE; }
    { fn f(a: foley::Render, b: &str) -> foley::Render { foley::Render::stem(a, b) } }
    { fn f(a: &foley::Render) -> audio::Length { foley::Render::length(a) } }
    { fn f(a: &mut foley::Render, b: foley::Command) -> Result<(), foley::Error> { foley::Render::command(a, b) } }
    { fn f<'it>(a: &'it foley::Render) -> &'it foley::Performance { foley::Render::performance(a) } }
    { fn f(a: &mut foley::Render) -> Vec<String> { foley::Render::wait_for_guests(a) } }
    { fn f(a: &mut foley::Render) -> Vec<String> { foley::Render::take_notices(a) } }
    { fn f() where foley::Render: Send + Unpin + audio::Renderer {  } }
    { const IT: &[&str] = foley::SCENES; }
    { fn f(foley::Scene { name, about, gravity, time_scale, seed, objects, listeners, mics, takes, .. }: foley::Scene) { let it = (name, about, gravity, time_scale, seed, objects, listeners, mics, takes); let _: (String, String, [f32; 3], f32, u32, Vec<foley::Object>, Vec<foley::Listener>, Vec<foley::Mic>, Vec<foley::Take>) = it; } }
    { fn f(a: &foley::Scene) -> Result<(), foley::Error> { foley::Scene::check(a) } }
    { fn f(a: &foley::Scene, b: &[foley::Edit]) -> Result<(foley::Scene, Vec<foley::Edit>), foley::Error> { foley::Scene::edited(a, b) } }
    { fn f(a: &foley::Scene, b: &str) -> Option<usize> { foley::Scene::index_of(a, b) } }
    { fn f<'it>(a: &'it foley::Scene, b: &str) -> Result<&'it foley::Take, foley::Error> { foley::Scene::take(a, b) } }
    { fn f(a: &foley::Scene, b: &str) -> String { foley::Scene::free_name(a, b) } }
    { fn f(a: &foley::Scene) -> usize { foley::Scene::channels(a) } }
    { fn f() where foley::Scene: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize {  } }
    { fn f() where foley::Scene: serde::de::DeserializeOwned {  } }
    { fn f(it: foley::Shape) { match it {
        foley::Shape::Box { size } => { let it = (size,); let _: ([f32; 3],) = it; }
        foley::Shape::Sphere { radius } => { let it = (radius,); let _: (f32,) = it; }
        foley::Shape::Cylinder { radius, height } => { let it = (radius, height); let _: (f32, f32) = it; }
        foley::Shape::Capsule { radius, height } => { let it = (radius, height); let _: (f32, f32) = it; }
        foley::Shape::Shell { radius, wall } => { let it = (radius, wall); let _: (f32, f32) = it; }
        foley::Shape::Bowl { radius, wall } => { let it = (radius, wall); let _: (f32, f32) = it; }
        foley::Shape::Mesh(_0) => { let it = (_0,); let _: (foley::Mesh,) = it; }
        _ => {}
    } } }
    { fn f(a: &foley::Shape) -> &'static str { foley::Shape::name(a) } }
    { fn f(a: &foley::Shape) -> [[f32; 3]; 2] { foley::Shape::bounds(a) } }
    { fn f(a: f32) -> f32 { foley::Shape::usual_wall(a) } }
    { fn f(a: &foley::Shape) -> f32 { foley::Shape::size(a) } }
    { fn f(a: &foley::Shape) -> foley::Mesh { foley::Shape::mesh(a) } }
    { fn f() where foley::Shape: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f(foley::Sound { material, instrument, pitch, damping, gain, bends, .. }: foley::Sound) { let it = (material, instrument, pitch, damping, gain, bends); let _: (String, Option<String>, f32, f32, f32, Vec<foley::Bend>) = it; } }
    { fn f() where foley::Sound: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize {  } }
    { fn f() where foley::Sound: serde::de::DeserializeOwned {  } }
    { fn f(it: foley::Source) { match it {
        foley::Source::Deformation => {}
        foley::Source::Height => {}
        foley::Source::Acceleration => {}
        _ => {}
    } } }
    assert!(matches!([foley::Source::Deformation as u8, foley::Source::Height as u8, foley::Source::Acceleration as u8], [0, 1, 2]));
    { fn f() where foley::Source: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize + serde::de::DeserializeOwned {  } }
    { fn f<'it>(a: &'it foley::Speaker) -> &'it [f32] { foley::Speaker::felt(a) } }
    { fn f(a: &foley::Speaker) -> bool { foley::Speaker::is_ready(a) } }
    { fn f() where foley::Speaker: Send + Unpin + audio::Renderer {  } }
    { fn f(a: &foley::Stage, b: foley::Command) { foley::Stage::send(a, b) } }
    { fn f(a: &foley::Stage) -> foley::View { foley::Stage::view(a) } }
    { fn f(a: &foley::Stage) -> impl Iterator<Item = String> { foley::Stage::notices(a) } }
    { fn f() where foley::Stage: Send + Unpin {  } }
    { fn f(foley::Take { name, start, end, events, .. }: foley::Take) { let it = (name, start, end, events); let _: (String, f64, Option<f64>, Vec<foley::Event>) = it; } }
    { fn f(a: &str, b: Vec<foley::Event>) -> foley::Take { foley::Take::new(a, b) } }
    { fn f() where foley::Take: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + serde::Serialize {  } }
    { fn f() where foley::Take: serde::de::DeserializeOwned {  } }
    { fn f(it: foley::Transport) { match it {
        foley::Transport::Stopped => {}
        foley::Transport::Playing(_0) => { let it = (_0,); let _: (String,) = it; }
        foley::Transport::Recording => {}
        _ => {}
    } } }
    { fn f() where foley::Transport: Clone + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(foley::View { scene, poses, grips, time, transport, can_undo, can_redo, others, delay, .. }: foley::View) { let it = (scene, poses, grips, time, transport, can_undo, can_redo, others, delay); let _: (std::sync::Arc<foley::Scene>, Vec<foley::Pose>, Vec<foley::Grip>, f64, foley::Transport, bool, bool, Option<usize>, std::time::Duration) = it; } }
    { fn f() where foley::View: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &foley::Scene, b: &Path, c: Option<&str>, d: &Path, e: &audio::Summary, f: impl Fn() -> bool) -> Result<Vec<PathBuf>, foley::Error> { foley::render_stems(a, b, c, d, e, f) } }
};

const _: () = {
    { fn f(haptics::Change { control, value, .. }: haptics::Change) { let it = (control, value); let _: (String, f64) = it; } }
    { fn f() where haptics::Change: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(haptics::Control { address, travel, value, .. }: haptics::Control) { let it = (address, travel, value); let _: (String, haptics::Travel, f64) = it; } }
    { fn f() where haptics::Control: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: haptics::Options) -> haptics::Controllers { haptics::Controllers::start(a) } }
    { fn f(a: &haptics::Controllers, b: &lattice::Instrument, c: impl FnMut(lattice::Event) -> bool + Send + 'static) { haptics::Controllers::play(a, b, c) } }
    { fn f(a: &haptics::Controllers, b: &lattice::Instrument) { haptics::Controllers::follow(a, b) } }
    { fn f(a: &haptics::Controllers) { haptics::Controllers::rest(a) } }
    { fn f(a: &haptics::Controllers) -> haptics::Tap { haptics::Controllers::tap(a) } }
    { fn f(a: &haptics::Controllers) -> usize { haptics::Controllers::outputs(a) } }
    { fn f(a: &haptics::Controllers, b: std::net::SocketAddr) -> std::io::Result<std::net::SocketAddr> { haptics::Controllers::listen_for_osc(a, b) } }
    { fn f(a: &haptics::Controllers) -> Vec<haptics::Device> { haptics::Controllers::devices(a) } }
    { fn f(a: &haptics::Controllers) -> Vec<haptics::MappingState> { haptics::Controllers::mappings(a) } }
    { fn f(a: &haptics::Controllers) -> Vec<String> { haptics::Controllers::take_notices(a) } }
    { fn f(a: &haptics::Controllers) -> std::sync::mpsc::Receiver<haptics::Change> { haptics::Controllers::watch(a) } }
    { fn f(a: &haptics::Controllers) { haptics::Controllers::start_learning(a) } }
    { fn f(a: &haptics::Controllers) { haptics::Controllers::stop_learning(a) } }
    { fn f(a: &haptics::Controllers) -> Option<String> { haptics::Controllers::learned(a) } }
    { fn f(a: &haptics::Controllers, b: &Path) -> files::Result<Vec<String>> { haptics::Controllers::save_calibration(a, b) } }
    { fn f(a: &haptics::Controllers, b: &str, c: bool) -> bool { haptics::Controllers::key(a, b, c) } }
    { fn f(a: &haptics::Controllers, b: f64, c: f64) { haptics::Controllers::mouse_motion(a, b, c) } }
    { fn f(a: &haptics::Controllers, b: f64) { haptics::Controllers::mouse_wheel(a, b) } }
    { fn f(a: &haptics::Controllers, b: usize, c: bool) { haptics::Controllers::mouse_button(a, b, c) } }
    { fn f() where haptics::Controllers: Clone + Send + Sync + Unpin {  } }
    { fn f(haptics::Device { hardware, role, problem, controls, dropped, .. }: haptics::Device) { let it = (hardware, role, problem, controls, dropped); let _: (haptics::Hardware, Option<String>, Option<String>, Vec<haptics::Control>, u64) = it; } }
    { fn f() where haptics::Device: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: haptics::Feel) { match it {
        haptics::Feel::Force => {}
        haptics::Feel::Rumble => {}
        haptics::Feel::Pulses => {}
        _ => {}
    } } }
    assert!(matches!([haptics::Feel::Force as u8, haptics::Feel::Rumble as u8, haptics::Feel::Pulses as u8], [0, 1, 2]));
    { fn f(a: haptics::Feel) -> &'static str { haptics::Feel::word(a) } }
    { fn f() where haptics::Feel: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::hash::Hash {  } }
    { fn f(haptics::Hardware { name, kind, driver, id, serial, port, feel, .. }: haptics::Hardware) { let it = (name, kind, driver, id, serial, port, feel); let _: (String, haptics::Kind, &'static str, String, String, String, Option<haptics::Feel>) = it; } }
    { fn f() where haptics::Hardware: Clone + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::hash::Hash {  } }
    { fn f(it: haptics::Kind) { match it {
        haptics::Kind::Stick => {}
        haptics::Kind::Gamepad => {}
        haptics::Kind::Wheel => {}
        haptics::Kind::Pedals => {}
        haptics::Kind::Buttons => {}
        haptics::Kind::Mouse => {}
        haptics::Kind::Keys => {}
        haptics::Kind::Midi => {}
        haptics::Kind::Osc => {}
        _ => {}
    } } }
    assert!(matches!([haptics::Kind::Stick as u8, haptics::Kind::Gamepad as u8, haptics::Kind::Wheel as u8, haptics::Kind::Pedals as u8, haptics::Kind::Buttons as u8, haptics::Kind::Mouse as u8, haptics::Kind::Keys as u8, haptics::Kind::Midi as u8, haptics::Kind::Osc as u8], [0, 1, 2, 3, 4, 5, 6, 7, 8]));
    { fn f(a: haptics::Kind) -> &'static str { haptics::Kind::word(a) } }
    { fn f() where haptics::Kind: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::hash::Hash {  } }
    { fn f(haptics::MappingState { from, to, is_default, control, value, is_held, .. }: haptics::MappingState) { let it = (from, to, is_default, control, value, is_held); let _: (String, String, bool, Option<f64>, Option<f64>, bool) = it; } }
    { fn f() where haptics::MappingState: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(haptics::Options { rig, hardware, mice, virtual_port, force, tuning, .. }: haptics::Options) { let it = (rig, hardware, mice, virtual_port, force, tuning); let _: (haptics::Rig, bool, bool, bool, bool, lattice::midi::Tuning) = it; } }
    { fn f() where haptics::Options: Clone + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f() -> PathBuf { haptics::Rig::own_path() } }
    { fn f(a: Option<&Path>) -> files::Result<haptics::Rig> { haptics::Rig::load(a) } }
    { fn f(a: &haptics::Rig) -> usize { haptics::Rig::outputs(a) } }
    { fn f() where haptics::Rig: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &mut haptics::Tap, b: lattice::Id, c: usize, d: &[f32]) { haptics::Tap::listen(a, b, c, d) } }
    { fn f(a: &mut haptics::Tap, b: &mut [f32], c: usize) { haptics::Tap::finish(a, b, c) } }
    { fn f() where haptics::Tap: RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: haptics::Travel) { match it {
        haptics::Travel::Centred => {}
        haptics::Travel::OneSided => {}
        haptics::Travel::Endless => {}
        haptics::Travel::Button => {}
        _ => {}
    } } }
    assert!(matches!([haptics::Travel::Centred as u8, haptics::Travel::OneSided as u8, haptics::Travel::Endless as u8, haptics::Travel::Button as u8], [0, 1, 2, 3]));
    { fn f() where haptics::Travel: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { const IT: &str = haptics::UDEV_RULE; }
};

const _: () = {
    { fn f(a: impl AsRef<Path>) -> files::Result<instruments::InstrumentFile> { instruments::InstrumentFile::open(a) } }
    { fn f(a: files::Text) -> files::Result<instruments::InstrumentFile> { instruments::InstrumentFile::parse(a) } }
    { fn f<'it>(a: &'it instruments::InstrumentFile) -> &'it lattice::Instrument { instruments::InstrumentFile::instrument(a) } }
    { fn f<'it>(a: &'it instruments::InstrumentFile) -> Option<&'it Path> { instruments::InstrumentFile::path(a) } }
    { fn f(a: &instruments::InstrumentFile, b: &str) -> PathBuf { instruments::InstrumentFile::resolve(a, b) } }
    { fn f(a: &instruments::InstrumentFile, b: &lattice::midi::Tuning) -> files::Result<lattice::Score> { instruments::InstrumentFile::demo(a, b) } }
    { fn f(a: &instruments::InstrumentFile, b: &lattice::Error) -> files::Error { instruments::InstrumentFile::locate(a, b) } }
    { fn f(a: &instruments::InstrumentFile, b: &lattice::Instrument) -> String { instruments::InstrumentFile::text_for(a, b) } }
    { fn f(a: &instruments::InstrumentFile, b: impl AsRef<Path>, c: &lattice::Instrument) -> files::Result<instruments::InstrumentFile> { instruments::InstrumentFile::save(a, b, c) } }
    { fn f() where instruments::InstrumentFile: Clone + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(instruments::library::Entry { name, family, path, file, .. }: instruments::library::Entry) { let it = (name, family, path, file); let _: (String, &'static str, Option<PathBuf>, files::Result<instruments::InstrumentFile>) = it; } }
    { fn f() where instruments::library::Entry: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: impl AsRef<Path>) -> files::Result<instruments::InstrumentFile> { instruments::library::find(a) } }
    { fn f() -> PathBuf { instruments::library::folder() } }
    { fn f() -> Vec<instruments::library::Entry> { instruments::library::list() } }
    { fn f(a: &files::Text, b: Option<&files::Text>) -> files::Result<lattice::midi::Tuning> { instruments::scala::parse(a, b) } }
    { fn f(a: &Path, b: Option<&Path>) -> files::Result<lattice::midi::Tuning> { instruments::scala::read(a, b) } }
    { fn f(a: &Path, b: &[u8], c: &lattice::Instrument, d: &lattice::midi::Tuning) -> files::Result<lattice::Score> { instruments::score::decode(a, b, c, d) } }
    { fn f(a: &files::Text, b: &lattice::Instrument, c: &lattice::midi::Tuning) -> files::Result<lattice::Score> { instruments::score::parse(a, b, c) } }
    { fn f(a: impl AsRef<Path>, b: &lattice::Instrument, c: &lattice::midi::Tuning) -> files::Result<lattice::Score> { instruments::score::read(a, b, c) } }
    { fn f(a: &lattice::Score, b: &lattice::Instrument) -> String { instruments::score::write(a, b) } }
};

const _: () = {
    { fn f(lattice::Body { name, size, shape, wrap, edges, mass, tension, damping, treble_decay, stiffness, stiffen, shared, position, regions, .. }: lattice::Body) { let it = (name, size, shape, wrap, edges, mass, tension, damping, treble_decay, stiffness, stiffen, shared, position, regions); let _: (String, Vec<usize>, lattice::Shape, Vec<bool>, lattice::Edges, f64, lattice::Tension, lattice::Damping, Option<f64>, f64, f64, bool, Option<[f64; 3]>, Vec<lattice::Region>) = it; } }
    { fn f(a: &str, b: &[usize], c: lattice::Tension) -> lattice::Body { lattice::Body::new(a, b, c) } }
    { fn f(a: &lattice::Body, b: u32) -> Vec<usize> { lattice::Body::size_at(a, b) } }
    { fn f() where lattice::Body: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::BodyReport { name, size, tension, damping, pitch, decay, tied, .. }: lattice::BodyReport) { let it = (name, size, tension, damping, pitch, decay, tied); let _: (String, Vec<usize>, f64, f64, Option<f64>, Option<f64>, bool) = it; } }
    { fn f() where lattice::BodyReport: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Cell { cut, locked, mass_scale, tension_scale, damping_scale, .. }: lattice::Cell) { let it = (cut, locked, mass_scale, tension_scale, damping_scale); let _: (bool, bool, f32, f32, f32) = it; } }
    { fn f() where lattice::Cell: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &lattice::Body, b: u32) -> lattice::Cells { lattice::Cells::new(a, b) } }
    { fn f<'it>(a: &'it lattice::Cells) -> &'it [usize] { lattice::Cells::size(a) } }
    { fn f(a: &lattice::Cells) -> usize { lattice::Cells::count(a) } }
    { fn f(a: &lattice::Cells, b: &[usize]) -> usize { lattice::Cells::index(a, b) } }
    { fn f(a: &lattice::Cells, b: usize) -> Vec<usize> { lattice::Cells::coordinates(a, b) } }
    { fn f(a: &lattice::Cells, b: usize) -> lattice::Cell { lattice::Cells::get(a, b) } }
    { fn f(a: &lattice::Cells, b: usize, c: usize, d: bool) -> Option<usize> { lattice::Cells::neighbour(a, b, c, d) } }
    { fn f() where lattice::Cells: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Connection { sender, editor, monitor, .. }: lattice::Connection) { let it = (sender, editor, monitor); let _: (lattice::Sender, lattice::Editor, lattice::Monitor) = it; } }
    { fn f() where lattice::Connection: Send + Unpin {  } }
    { fn f(lattice::Contact { name, from, to, gap, hardness, .. }: lattice::Contact) { let it = (name, from, to, gap, hardness); let _: (String, lattice::Point, Option<lattice::Point>, f64, f64) = it; } }
    { fn f(a: lattice::Point) -> lattice::Contact { lattice::Contact::new(a) } }
    { fn f() where lattice::Contact: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Curve) { match it {
        lattice::Curve::Natural => {}
        lattice::Curve::Linear => {}
        lattice::Curve::Exponential => {}
        lattice::Curve::Squared => {}
        lattice::Curve::Root => {}
        _ => {}
    } } }
    assert!(matches!([lattice::Curve::Natural as u8, lattice::Curve::Linear as u8, lattice::Curve::Exponential as u8, lattice::Curve::Squared as u8, lattice::Curve::Root as u8], [0, 1, 2, 3, 4]));
    { const IT: &[(&str, lattice::Curve)] = lattice::Curve::WORDS; }
    { fn f() where lattice::Curve: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Damping) { match it {
        lattice::Damping::Drag(_0) => { let it = (_0,); let _: (f64,) = it; }
        lattice::Damping::Decay(_0) => { let it = (_0,); let _: (f64,) = it; }
    } } }
    { fn f() where lattice::Damping: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Declaration { key, unit, about, limits, usual, logarithmic, smoothing, .. }: lattice::Declaration) { let it = (key, unit, about, limits, usual, logarithmic, smoothing); let _: (&'static str, &'static str, &'static str, [f64; 2], [f64; 2], bool, Option<f64>) = it; } }
    { fn f(a: &lattice::Declaration, b: f64, c: f64, d: f64) -> f64 { lattice::Declaration::between(a, b, c, d) } }
    { fn f(a: &lattice::Declaration, b: f64) -> Result<(), String> { lattice::Declaration::check(a, b) } }
    { fn f() where lattice::Declaration: Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Edges) { match it {
        lattice::Edges::Locked => {}
        lattice::Edges::Free => {}
        _ => {}
    } } }
    assert!(matches!([lattice::Edges::Locked as u8, lattice::Edges::Free as u8], [0, 1]));
    { fn f() where lattice::Edges: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Edit) { match it {
        lattice::Edit::Set { address, value } => { let it = (address, value); let _: (String, f64) = it; }
        lattice::Edit::Add(_0) => { let it = (_0,); let _: (lattice::Part,) = it; }
        lattice::Edit::Replace(_0, _1) => { let it = (_0, _1); let _: (lattice::Place, lattice::Part) = it; }
        lattice::Edit::Remove(_0) => { let it = (_0,); let _: (lattice::Place,) = it; }
        lattice::Edit::Paint { body, cells, paint } => { let it = (body, cells, paint); let _: (usize, Vec<Vec<usize>>, lattice::Paint) = it; }
        _ => {}
    } } }
    { fn f() where lattice::Edit: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &lattice::Editor, b: &lattice::Instrument) -> bool { lattice::Editor::fits(a, b) } }
    { fn f(a: &mut lattice::Editor, b: &lattice::Instrument) -> Result<lattice::Report, lattice::Error> { lattice::Editor::update(a, b) } }
    { fn f(a: &mut lattice::Editor, b: &lattice::Instrument) -> Result<lattice::Report, lattice::Error> { lattice::Editor::replace(a, b) } }
    { fn f(a: &mut lattice::Editor, b: &str, c: std::sync::Arc<lattice::Sound>) { lattice::Editor::add_sound(a, b, c) } }
    { fn f() where lattice::Editor: Send + Unpin {  } }
    { const IT: usize = lattice::Engine::LATENCY; }
    { fn f(a: &lattice::Instrument, b: &lattice::Options) -> Result<lattice::Engine, lattice::Error> { lattice::Engine::new(a, b) } }
    { fn f(a: &lattice::Engine) -> u32 { lattice::Engine::rate(a) } }
    { fn f(a: &lattice::Engine) -> usize { lattice::Engine::inputs(a) } }
    { fn f(a: &lattice::Engine) -> usize { lattice::Engine::outputs(a) } }
    { fn f<'it>(a: &'it lattice::Engine) -> &'it lattice::Report { lattice::Engine::report(a) } }
    { fn f(a: &mut lattice::Engine) -> lattice::Connection { lattice::Engine::connect(a) } }
    { fn f(a: &mut lattice::Engine, b: lattice::Event) { lattice::Engine::send(a, b) } }
    { fn f(a: &mut lattice::Engine, b: lattice::Score) { lattice::Engine::play(a, b) } }
    { fn f(a: &lattice::Engine) -> bool { lattice::Engine::is_silent(a) } }
    { fn f(a: &lattice::Engine) -> f64 { lattice::Engine::energy(a) } }
    { fn f(a: &mut lattice::Engine, b: &[f32], c: &mut [f32]) { lattice::Engine::process(a, b, c) } }
    { fn f(a: &mut lattice::Engine, b: &[f32], c: &mut [f32], d: impl FnMut(lattice::Id, usize, &[f32])) { lattice::Engine::process_and_listen(a, b, c, d) } }
    { fn f() where lattice::Engine: Send + Unpin {  } }
    { fn f(lattice::Error { place, key, part, cause, .. }: lattice::Error) { let it = (place, key, part, cause); let _: (lattice::Place, Option<&'static str>, String, String) = it; } }
    { fn f() where lattice::Error: Clone + Debug + Display + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error {  } }
    { fn f(it: lattice::Event) { match it {
        lattice::Event::Set { parameter, value } => { let it = (parameter, value); let _: (lattice::Id, f64) = it; }
        lattice::Event::Ramp { parameter, value, seconds } => { let it = (parameter, value, seconds); let _: (lattice::Id, f64, f64) = it; }
        lattice::Event::Trigger { exciter, strength } => { let it = (exciter, strength); let _: (Option<lattice::Id>, f32) = it; }
        lattice::Event::Run(_0) => { let it = (_0,); let _: (bool,) = it; }
        lattice::Event::NoteOn { note, pitch, velocity } => { let it = (note, pitch, velocity); let _: (lattice::Note, f64, f32) = it; }
        lattice::Event::NoteOff { note } => { let it = (note,); let _: (lattice::Note,) = it; }
        lattice::Event::Bend { note, semitones } => { let it = (note, semitones); let _: (lattice::Note, f32) = it; }
        lattice::Event::Pressure { note, amount } => { let it = (note, amount); let _: (lattice::Note, f32) = it; }
        lattice::Event::AllNotesOff => {}
        lattice::Event::Silence => {}
        lattice::Event::Touch { body, cell, strength } => { let it = (body, cell, strength); let _: (lattice::Id, u32, f32) = it; }
        lattice::Event::Stroke { body, cell, speed } => { let it = (body, cell, speed); let _: (lattice::Id, u32, f32) = it; }
        lattice::Event::Shed => {}
        _ => {}
    } } }
    { fn f() where lattice::Event: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Exciter { name, point, kind, key, .. }: lattice::Exciter) { let it = (name, point, kind, key); let _: (String, lattice::Point, lattice::ExciterKind, Option<u8>) = it; } }
    { fn f(a: &str, b: lattice::Point, c: lattice::ExciterKind) -> lattice::Exciter { lattice::Exciter::new(a, b, c) } }
    { fn f() where lattice::Exciter: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::ExciterKind) { match it {
        lattice::ExciterKind::Pluck { force, duration } => { let it = (force, duration); let _: (f64, f64) = it; }
        lattice::ExciterKind::Hammer { mass, speed, hardness } => { let it = (mass, speed, hardness); let _: (f64, f64, f64) = it; }
        lattice::ExciterKind::Wave { force, frequency, shape } => { let it = (force, frequency, shape); let _: (f64, f64, lattice::Waveform) = it; }
        lattice::ExciterKind::Noise { force } => { let it = (force,); let _: (f64,) = it; }
        lattice::ExciterKind::Audio { force, channel, file } => { let it = (force, channel, file); let _: (f64, Option<usize>, Option<String>) = it; }
        lattice::ExciterKind::Bow { force, velocity } => { let it = (force, velocity); let _: (f64, f64) = it; }
        lattice::ExciterKind::Reed { pressure } => { let it = (pressure,); let _: (f64,) = it; }
        _ => {}
    } } }
    { const IT: &[lattice::ExciterKind] = lattice::ExciterKind::DEFAULTS; }
    { fn f(a: &lattice::ExciterKind) -> &'static str { lattice::ExciterKind::word(a) } }
    { fn f(a: &lattice::ExciterKind) -> bool { lattice::ExciterKind::is_triggered(a) } }
    { fn f() where lattice::ExciterKind: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Feedback { from, to, gain, .. }: lattice::Feedback) { let it = (from, to, gain); let _: (String, String, f64) = it; } }
    { const IT: usize = lattice::Feedback::MOST; }
    { fn f(a: &str, b: &str) -> lattice::Feedback { lattice::Feedback::new(a, b) } }
    { fn f() where lattice::Feedback: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Finger { name, point, press, .. }: lattice::Finger) { let it = (name, point, press); let _: (String, lattice::Point, f64) = it; } }
    { fn f(a: &str, b: lattice::Point) -> lattice::Finger { lattice::Finger::new(a, b) } }
    { fn f() where lattice::Finger: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &str) -> lattice::Id { lattice::Id::of(a) } }
    { fn f() where lattice::Id: Clone + Copy + Debug + Eq + Ord + PartialEq + PartialOrd + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::hash::Hash {  } }
    { fn f() where u64: From<lattice::Id> {  } }
    { fn f(lattice::Instrument { name, about, rate, bodies, joins, contacts, fingers, exciters, mics, keyboard, mix, macros, mappings, feedback, demo, .. }: lattice::Instrument) { let it = (name, about, rate, bodies, joins, contacts, fingers, exciters, mics, keyboard, mix, macros, mappings, feedback, demo); let _: (String, String, u32, Vec<lattice::Body>, Vec<lattice::Join>, Vec<lattice::Contact>, Vec<lattice::Finger>, Vec<lattice::Exciter>, Vec<lattice::Mic>, Option<lattice::Keyboard>, Option<f64>, Vec<lattice::Macro>, Vec<lattice::Mapping>, Vec<lattice::Feedback>, String) = it; } }
    { fn f(a: &lattice::Instrument) -> Result<(), lattice::Error> { lattice::Instrument::check(a) } }
    { fn f(a: &lattice::Instrument) -> Result<(), lattice::Error> { lattice::Instrument::check_playable(a) } }
    { fn f(a: &lattice::Instrument, b: &str) -> String { lattice::Instrument::no_such_parameter(a, b) } }
    { fn f(a: &mut lattice::Instrument, b: lattice::Edit) -> Result<(), lattice::Error> { lattice::Instrument::apply(a, b) } }
    { fn f(a: &lattice::Instrument) -> Vec<lattice::Parameter> { lattice::Instrument::parameters(a) } }
    { fn f(a: &lattice::Instrument, b: &str) -> Option<lattice::Parameter> { lattice::Instrument::parameter(a, b) } }
    { fn f(a: &lattice::Instrument, b: &str) -> Option<usize> { lattice::Instrument::body_index(a, b) } }
    { fn f<'it>(a: &'it lattice::Instrument) -> Vec<(lattice::Place, &'it str)> { lattice::Instrument::names(a) } }
    { fn f(a: &lattice::Instrument, b: &str) -> String { lattice::Instrument::free_name(a, b) } }
    { fn f<'it>(a: &'it lattice::Instrument) -> impl Iterator<Item = (&'it str, bool)> { lattice::Instrument::sound_files(a) } }
    { fn f(a: &lattice::Instrument) -> bool { lattice::Instrument::takes_input(a) } }
    { fn f() where lattice::Instrument: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Join { name, from, to, tension, stiffen, .. }: lattice::Join) { let it = (name, from, to, tension, stiffen); let _: (String, lattice::Point, lattice::Point, f64, f64) = it; } }
    { fn f(a: lattice::Point, b: lattice::Point, c: f64) -> lattice::Join { lattice::Join::new(a, b, c) } }
    { fn f() where lattice::Join: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Keyboard { mode, voices, release, glide, lowest, highest, .. }: lattice::Keyboard) { let it = (mode, voices, release, glide, lowest, highest); let _: (lattice::KeyboardMode, usize, f64, f64, u8, u8) = it; } }
    { fn f() where lattice::Keyboard: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::KeyboardMode) { match it {
        lattice::KeyboardMode::Poly => {}
        lattice::KeyboardMode::Mono => {}
        lattice::KeyboardMode::Keys => {}
        _ => {}
    } } }
    assert!(matches!([lattice::KeyboardMode::Poly as u8, lattice::KeyboardMode::Mono as u8, lattice::KeyboardMode::Keys as u8], [0, 1, 2]));
    { fn f() where lattice::KeyboardMode: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Macro { name, about, value, targets, .. }: lattice::Macro) { let it = (name, about, value, targets); let _: (String, String, f64, Vec<lattice::MacroTarget>) = it; } }
    { fn f(a: &str, b: Vec<lattice::MacroTarget>) -> lattice::Macro { lattice::Macro::new(a, b) } }
    { fn f() where lattice::Macro: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::MacroTarget { parameter, min, max }: lattice::MacroTarget) { let it = (parameter, min, max); let _: (String, f64, f64) = it; } }
    { fn f() where lattice::MacroTarget: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Mapping { from, to, range, curve, invert, dead_zone, smoothing, reads, hold, .. }: lattice::Mapping) { let it = (from, to, range, curve, invert, dead_zone, smoothing, reads, hold); let _: (String, String, Option<[f64; 2]>, lattice::Curve, bool, f64, f64, lattice::Reads, Option<String>) = it; } }
    { const IT: f64 = lattice::Mapping::MOST_DEAD_ZONE; }
    { fn f(a: &str, b: &str) -> lattice::Mapping { lattice::Mapping::new(a, b) } }
    { fn f(a: &str, b: &lattice::Parameter) -> lattice::Mapping { lattice::Mapping::around(a, b) } }
    { fn f(a: &lattice::Mapping, b: f64, c: &lattice::Declaration) -> f64 { lattice::Mapping::value(a, b, c) } }
    { fn f() where lattice::Mapping: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Mic { name, point, senses, route, gain, .. }: lattice::Mic) { let it = (name, point, senses, route, gain); let _: (String, lattice::Point, lattice::Senses, lattice::Route, f64) = it; } }
    { fn f(a: &str, b: lattice::Point) -> lattice::Mic { lattice::Mic::new(a, b) } }
    { fn f() where lattice::Mic: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Mode { hz, decay, shape, .. }: lattice::Mode) { let it = (hz, decay, shape); let _: (f64, f64, Vec<Vec<f32>>) = it; } }
    { fn f() where lattice::Mode: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &mut lattice::Monitor) -> lattice::Status { lattice::Monitor::status(a) } }
    { fn f(a: &mut lattice::Monitor, b: lattice::Id) -> Option<f64> { lattice::Monitor::value(a, b) } }
    { fn f(a: &mut lattice::Monitor, b: lattice::Id, c: &mut Vec<f32>) -> bool { lattice::Monitor::displacement(a, b, c) } }
    { fn f<'it>(a: &'it mut lattice::Monitor) -> impl Iterator<Item = (u64, lattice::Event)> + use<'it> { lattice::Monitor::performed(a) } }
    { fn f() where lattice::Monitor: Send + Unpin + UnwindSafe {  } }
    { fn f(lattice::Note { channel, key }: lattice::Note) { let it = (channel, key); let _: (u8, u8) = it; } }
    { fn f() where lattice::Note: Clone + Copy + Debug + Eq + Ord + PartialEq + PartialOrd + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::hash::Hash {  } }
    { fn f(lattice::Options { raw, seed, inputs, outputs, notes, threads, simd, sounds, .. }: lattice::Options) { let it = (raw, seed, inputs, outputs, notes, threads, simd, sounds); let _: (bool, u64, usize, usize, bool, usize, lattice::Simd, std::collections::HashMap<String, std::sync::Arc<lattice::Sound>>) = it; } }
    { fn f() where lattice::Options: Clone + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Paint { cut, locked, mass_scale, tension_scale, damping_scale, .. }: lattice::Paint) { let it = (cut, locked, mass_scale, tension_scale, damping_scale); let _: (Option<bool>, Option<bool>, Option<f64>, Option<f64>, Option<f64>) = it; } }
    { fn f() where lattice::Paint: Clone + Copy + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Parameter { address, place, value, declaration, .. }: lattice::Parameter) { let it = (address, place, value, declaration); let _: (String, lattice::Place, f64, &'static lattice::Declaration) = it; } }
    { fn f() where lattice::Parameter: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Part) { match it {
        lattice::Part::Body(_0) => { let it = (_0,); let _: (lattice::Body,) = it; }
        lattice::Part::Join(_0) => { let it = (_0,); let _: (lattice::Join,) = it; }
        lattice::Part::Contact(_0) => { let it = (_0,); let _: (lattice::Contact,) = it; }
        lattice::Part::Finger(_0) => { let it = (_0,); let _: (lattice::Finger,) = it; }
        lattice::Part::Exciter(_0) => { let it = (_0,); let _: (lattice::Exciter,) = it; }
        lattice::Part::Mic(_0) => { let it = (_0,); let _: (lattice::Mic,) = it; }
        lattice::Part::Macro(_0) => { let it = (_0,); let _: (lattice::Macro,) = it; }
        lattice::Part::Mapping(_0) => { let it = (_0,); let _: (lattice::Mapping,) = it; }
        lattice::Part::Feedback(_0) => { let it = (_0,); let _: (lattice::Feedback,) = it; }
        _ => {}
    } } }
    { fn f() where lattice::Part: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Place) { match it {
        lattice::Place::Top => {}
        lattice::Place::Body(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Region(_0, _1) => { let it = (_0, _1); let _: (usize, usize) = it; }
        lattice::Place::Join(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Contact(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Finger(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Exciter(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Mic(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Macro(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Mapping(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Feedback(_0) => { let it = (_0,); let _: (usize,) = it; }
        lattice::Place::Keyboard => {}
        lattice::Place::Effect => {}
        _ => {}
    } } }
    { fn f() where lattice::Place: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::hash::Hash {  } }
    { fn f(lattice::Point { on, spot }: lattice::Point) { let it = (on, spot); let _: (String, lattice::Spot) = it; } }
    { fn f(a: &str, b: &[usize]) -> lattice::Point { lattice::Point::cell(a, b) } }
    { fn f(a: &str, b: &[f64]) -> lattice::Point { lattice::Point::at(a, b) } }
    { fn f() where lattice::Point: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Reads) { match it {
        lattice::Reads::Position => {}
        lattice::Reads::Speed => {}
        _ => {}
    } } }
    assert!(matches!([lattice::Reads::Position as u8, lattice::Reads::Speed as u8], [0, 1]));
    { const IT: &[(&str, lattice::Reads)] = lattice::Reads::WORDS; }
    { fn f() where lattice::Reads: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Region { from, to, paint }: lattice::Region) { let it = (from, to, paint); let _: (Vec<usize>, Vec<usize>, lattice::Paint) = it; } }
    { fn f() where lattice::Region: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Report { cells, moving_cells, substeps, voices, keys, bodies, remarks, .. }: lattice::Report) { let it = (cells, moving_cells, substeps, voices, keys, bodies, remarks); let _: (usize, usize, usize, usize, Option<std::ops::RangeInclusive<u8>>, Vec<lattice::BodyReport>, Vec<String>) = it; } }
    { fn f() where lattice::Report: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Route) { match it {
        lattice::Route::Pan(_0) => { let it = (_0,); let _: (f64,) = it; }
        lattice::Route::Channel(_0) => { let it = (_0,); let _: (usize,) = it; }
        _ => {}
    } } }
    { fn f() where lattice::Route: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f() -> lattice::Score { lattice::Score::opening() } }
    { fn f<'it>(a: &'it lattice::Score) -> &'it [(f64, lattice::Event)] { lattice::Score::events(a) } }
    { fn f(a: &lattice::Score) -> f64 { lattice::Score::seconds(a) } }
    { fn f(a: &lattice::Score) -> bool { lattice::Score::has_notes(a) } }
    { fn f() where lattice::Score: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::iter::FromIterator<(f64, lattice::Event)> {  } }
    { fn f(a: &lattice::Sender, b: lattice::Event) -> bool { lattice::Sender::send(a, b) } }
    { fn f(a: &lattice::Sender, b: lattice::Score) -> bool { lattice::Sender::play(a, b) } }
    { fn f() where lattice::Sender: Clone + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Senses) { match it {
        lattice::Senses::Displacement => {}
        lattice::Senses::Velocity => {}
        _ => {}
    } } }
    assert!(matches!([lattice::Senses::Displacement as u8, lattice::Senses::Velocity as u8], [0, 1]));
    { fn f() where lattice::Senses: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::hash::Hash {  } }
    { fn f(it: lattice::Shape) { match it {
        lattice::Shape::Box => {}
        lattice::Shape::Ellipse => {}
        lattice::Shape::Ring { hole } => { let it = (hole,); let _: (f64,) = it; }
        lattice::Shape::Triangle => {}
        _ => {}
    } } }
    { fn f() where lattice::Shape: Clone + Copy + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f() -> Vec<lattice::Simd> { lattice::Simd::available() } }
    { fn f(a: lattice::Simd) -> &'static str { lattice::Simd::name(a) } }
    { fn f() where lattice::Simd: Clone + Copy + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Sound { channels, samples }: lattice::Sound) { let it = (channels, samples); let _: (usize, Vec<f32>) = it; } }
    { fn f() where lattice::Sound: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Spot) { match it {
        lattice::Spot::Cell(_0) => { let it = (_0,); let _: (Vec<usize>,) = it; }
        lattice::Spot::At(_0) => { let it = (_0,); let _: (Vec<f64>,) = it; }
    } } }
    { fn f(a: &lattice::Spot, b: &[usize]) -> Vec<f64> { lattice::Spot::position(a, b) } }
    { fn f() where lattice::Spot: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(lattice::Status { frame, voices, shed, skipped_notes, held_back, silent, .. }: lattice::Status) { let it = (frame, voices, shed, skipped_notes, held_back, silent); let _: (u64, usize, u64, u64, Option<lattice::Id>, bool) = it; } }
    { fn f() where lattice::Status: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Tension) { match it {
        lattice::Tension::Spring(_0) => { let it = (_0,); let _: (f64,) = it; }
        lattice::Tension::Pitch(_0) => { let it = (_0,); let _: (f64,) = it; }
    } } }
    { fn f() where lattice::Tension: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(it: lattice::Waveform) { match it {
        lattice::Waveform::Sine => {}
        lattice::Waveform::Square => {}
        lattice::Waveform::Triangle => {}
        lattice::Waveform::Sawtooth => {}
        lattice::Waveform::File(_0) => { let it = (_0,); let _: (String,) = it; }
        _ => {}
    } } }
    { fn f() where lattice::Waveform: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &lattice::Instrument, b: &lattice::Options) -> Result<f64, lattice::Error> { lattice::expected_load(a, b) } }
    { fn f(a: &str) -> bool { lattice::is_role(a) } }
    { const IT: usize = lattice::limits::AXES; }
    { const IT: usize = lattice::limits::CELLS; }
    { const IT: usize = lattice::limits::CHANNELS; }
    { const IT: std::ops::RangeInclusive<u32> = lattice::limits::RATE; }
    { const IT: usize = lattice::limits::SUBSTEPS; }
    { const IT: usize = lattice::limits::VOICES; }
    { fn f(a: lattice::midi::Tuning) -> lattice::midi::Interpreter { lattice::midi::Interpreter::new(a) } }
    { fn f(a: &mut lattice::midi::Interpreter, b: &[u8], c: impl FnMut(lattice::Event)) { lattice::midi::Interpreter::receive(a, b, c) } }
    { fn f(a: &mut lattice::midi::Interpreter, b: impl FnMut(lattice::Event)) { lattice::midi::Interpreter::reset(a, b) } }
    { fn f() where lattice::midi::Interpreter: Clone + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: impl FnMut(u8) -> Option<f64>) -> lattice::midi::Tuning { lattice::midi::Tuning::from_fn(a) } }
    { fn f(a: &lattice::midi::Tuning, b: u8) -> Option<f64> { lattice::midi::Tuning::pitch(a, b) } }
    { fn f() where lattice::midi::Tuning: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &lattice::Instrument, b: usize) -> Result<Vec<lattice::Mode>, lattice::Error> { lattice::modes(a, b) } }
    { static IT: &lattice::Declaration = &lattice::parameter::AT; }
    { static IT: &lattice::Declaration = &lattice::parameter::CONTACT_HARDNESS; }
    { static IT: &lattice::Declaration = &lattice::parameter::DAMPING; }
    { static IT: &lattice::Declaration = &lattice::parameter::DAMPING_SCALE; }
    { static IT: &lattice::Declaration = &lattice::parameter::DECAY; }
    { static IT: &lattice::Declaration = &lattice::parameter::DURATION; }
    { fn f(lattice::parameter::Declaration { key, unit, about, limits, usual, logarithmic, smoothing, .. }: lattice::parameter::Declaration) { let it = (key, unit, about, limits, usual, logarithmic, smoothing); let _: (&'static str, &'static str, &'static str, [f64; 2], [f64; 2], bool, Option<f64>) = it; } }
    { static IT: &lattice::Declaration = &lattice::parameter::FELT_HARDNESS; }
    { static IT: &lattice::Declaration = &lattice::parameter::FORCE; }
    { static IT: &lattice::Declaration = &lattice::parameter::FREQUENCY; }
    { static IT: &lattice::Declaration = &lattice::parameter::GAIN; }
    { static IT: &lattice::Declaration = &lattice::parameter::GAP; }
    { static IT: &lattice::Declaration = &lattice::parameter::GLIDE; }
    { static IT: &lattice::Declaration = &lattice::parameter::HAMMER_MASS; }
    { static IT: &lattice::Declaration = &lattice::parameter::HOLE; }
    { static IT: &lattice::Declaration = &lattice::parameter::MASS; }
    { static IT: &lattice::Declaration = &lattice::parameter::MASS_SCALE; }
    { static IT: &lattice::Declaration = &lattice::parameter::MIX; }
    { static IT: &lattice::Declaration = &lattice::parameter::PAN; }
    { static IT: &lattice::Declaration = &lattice::parameter::PITCH; }
    { static IT: &lattice::Declaration = &lattice::parameter::PRESS; }
    { static IT: &lattice::Declaration = &lattice::parameter::PRESSURE; }
    { fn f(lattice::parameter::Parameter { address, place, value, declaration, .. }: lattice::parameter::Parameter) { let it = (address, place, value, declaration); let _: (String, lattice::Place, f64, &'static lattice::Declaration) = it; } }
    { static IT: &lattice::Declaration = &lattice::parameter::RELEASE; }
    { static IT: &lattice::Declaration = &lattice::parameter::SPEED; }
    { static IT: &lattice::Declaration = &lattice::parameter::STIFFEN; }
    { static IT: &lattice::Declaration = &lattice::parameter::STIFFNESS; }
    { static IT: &lattice::Declaration = &lattice::parameter::TENSION; }
    { static IT: &lattice::Declaration = &lattice::parameter::TENSION_SCALE; }
    { static IT: &lattice::Declaration = &lattice::parameter::TREBLE_DECAY; }
    { static IT: &lattice::Declaration = &lattice::parameter::VALUE; }
    { static IT: &lattice::Declaration = &lattice::parameter::VELOCITY; }
    { fn f(a: f64) -> f64 { lattice::pitch::from_hz(a) } }
    { fn f(a: u8) -> String { lattice::pitch::name(a) } }
    { fn f(a: &str) -> Option<u8> { lattice::pitch::parse(a) } }
    { fn f(a: f64) -> f64 { lattice::pitch::to_hz(a) } }
};

const _: () = {
    { fn f(it: live::Error) { match it {
        live::Error::Instrument(_0) => { let it = (_0,); let _: (lattice::Error,) = it; }
        live::Error::Audio(_0) => { let it = (_0,); let _: (audio::Error,) = it; }
        live::Error::File(_0) => { let it = (_0,); let _: (files::Error,) = it; }
        _ => {}
    } } }
    { fn f() where live::Error: Debug + Display + From<audio::Error> + From<files::Error> + From<lattice::Error> + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error {  } }
    { fn f(a: &lattice::Instrument, b: &Path, c: live::Settings) -> Result<live::Live, live::Error> { live::Live::open(a, b, c) } }
    { fn f(a: &live::Live) { live::Live::start(a) } }
    { fn f(a: &live::Live, b: lattice::Event) -> bool { live::Live::send(a, b) } }
    { fn f(a: &live::Live, b: lattice::Score) -> bool { live::Live::play(a, b) } }
    { fn f(a: &live::Live) -> live::Sender { live::Live::sender(a) } }
    { fn f(a: &live::Live, b: lattice::Instrument) { live::Live::update(a, b) } }
    { fn f(a: &live::Live, b: lattice::Instrument, c: &Path, d: lattice::Score) { live::Live::replace(a, b, c, d) } }
    { fn f(a: &live::Live) -> bool { live::Live::is_building(a) } }
    { fn f(a: &live::Live) -> std::sync::Arc<lattice::Report> { live::Live::report(a) } }
    { fn f<'it>(a: &'it live::Live) -> std::sync::MutexGuard<'it, lattice::Monitor> { live::Live::monitor(a) } }
    { fn f<'it>(a: &'it live::Live) -> &'it audio::Stream { live::Live::stream(a) } }
    { fn f<'it>(a: &'it live::Live) -> Option<&'it haptics::Controllers> { live::Live::controllers(a) } }
    { fn f(a: &live::Live, b: audio::StreamOptions) -> Result<(), live::Error> { live::Live::configure(a, b) } }
    { fn f(a: &live::Live, b: &Path) -> Result<(), live::Error> { live::Live::record_performance(a, b) } }
    { fn f(a: &live::Live) -> Result<(), live::Error> { live::Live::finish_performance(a) } }
    { fn f(a: &live::Live) -> Vec<live::Notice> { live::Live::notices(a) } }
    { fn f() where live::Live: Send + Sync + Unpin {  } }
    { fn f(it: live::Notice) { match it {
        live::Notice::Stream(_0) => { let it = (_0,); let _: (audio::Notice,) = it; }
        live::Notice::Refused(_0) => { let it = (_0,); let _: (live::Error,) = it; }
        live::Notice::Shed(_0) => { let it = (_0,); let _: (u64,) = it; }
        live::Notice::SkippedNotes => {}
        live::Notice::HeldBack(_0) => { let it = (_0,); let _: (String,) = it; }
        live::Notice::PerformanceStopped(_0) => { let it = (_0,); let _: (live::Error,) = it; }
        _ => {}
    } } }
    { fn f() where live::Notice: Debug + Display + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: lattice::Engine) -> live::Player { live::Player::new(a) } }
    { fn f() where live::Player: Send + Unpin + audio::Renderer {  } }
    { fn f(a: &live::Sender, b: lattice::Event) -> bool { live::Sender::send(a, b) } }
    { fn f(a: &live::Sender, b: lattice::Score) -> bool { live::Sender::play(a, b) } }
    { fn f() where live::Sender: Clone + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(live::Settings { stream, notes, seed, threads, controllers, .. }: live::Settings) { let it = (stream, notes, seed, threads, controllers); let _: (audio::StreamOptions, bool, u64, usize, Option<haptics::Controllers>) = it; } }
    { fn f() where live::Settings: Clone + Default + Send + Sync + Unpin {  } }
    { fn f(a: &Path) -> live::Sounds { live::Sounds::new(a) } }
    { fn f(a: &mut live::Sounds, b: &lattice::Instrument) -> Result<std::collections::HashMap<String, std::sync::Arc<lattice::Sound>>, live::Error> { live::Sounds::load(a, b) } }
    { fn f() where live::Sounds: RefUnwindSafe + Send + Sync + Unpin + UnwindSafe {  } }
    { fn f(a: &lattice::Instrument) -> usize { live::cells(a) } }
    { fn f(a: &lattice::Instrument, b: Option<usize>) -> usize { live::input_channels(a, b) } }
    { fn f(a: &lattice::Instrument, b: &lattice::Options) -> usize { live::threads_for(a, b) } }
};

const _: () = {
    { fn f(it: ui::Error) { match it {
        ui::Error::NoDisplay(_0) => { let it = (_0,); let _: (String,) = it; }
        ui::Error::NoAdapter(_0) => { let it = (_0,); let _: (String,) = it; }
        ui::Error::Sound(_0) => { let it = (_0,); let _: (live::Error,) = it; }
        _ => {}
    } } }
    { fn f() where ui::Error: Debug + Display + From<live::Error> + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error {  } }
    { fn f(ui::LuthieryOptions { stream, controllers, record, is_stopped, .. }: ui::LuthieryOptions) { let it = (stream, controllers, record, is_stopped); let _: (audio::StreamOptions, haptics::Controllers, Option<PathBuf>, Box<(dyn Fn() -> bool)>) = it; } }
    { fn f(a: haptics::Controllers) -> ui::LuthieryOptions { ui::LuthieryOptions::new(a) } }
    { fn f() where ui::LuthieryOptions: Unpin {  } }
    { fn f(ui::StageOptions { stream, controllers, is_stopped, .. }: ui::StageOptions) { let it = (stream, controllers, is_stopped); let _: (audio::StreamOptions, Option<haptics::Controllers>, Box<(dyn Fn() -> bool)>) = it; } }
    { fn f(a: audio::StreamOptions, b: Option<haptics::Controllers>) -> ui::StageOptions { ui::StageOptions::new(a, b) } }
    { fn f() where ui::StageOptions: Unpin {  } }
    { fn f() -> Result<(), ui::Error> { ui::check_display() } }
    { fn f(a: instruments::InstrumentFile, b: ui::LuthieryOptions) -> Result<(), ui::Error> { ui::open_luthiery(a, b) } }
    { fn f(a: foley::Document, b: foley::Player, c: ui::StageOptions) -> Result<(), ui::Error> { ui::open_stage(a, b, c) } }
};
