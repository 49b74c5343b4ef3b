//! Resonators, which turn force into sound.

mod aim;
mod diffuse;
mod group;
mod lattice;
mod link;
mod modal;
mod ringer;
mod shaped;

use std::fmt;

use cymatic_lattice::Instrument;
pub use diffuse::Band;
pub(crate) use diffuse::strike_bands;
use lattice::Lattice;
pub use link::Link;
use ringer::{Model, Ringer};
pub use shaped::ModeShapes;

use crate::block::{Block, SILENCE, add, add_ramped, glide, peak};
use crate::error::{Error, tame, within};
use crate::{ModalTable, Mode};

/// How a body rings: separate modes, diffuse bands, or both.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timbre {
    /// Its modes. A table's own bands sound once [`From`] has moved them to `bands`.
    pub table: ModalTable,
    /// Its diffuse bands: at most [`Band::MOST`].
    pub bands: Vec<Band>,
    /// 1/s: the rate at which energy spills into higher modes at full scale, as in a gong.
    /// It falls in proportion to the level. Default 0.
    pub spill: f32,
    /// A link from the resonator to itself.
    pub buzz: Option<Link>,
    /// 1/s: the cap on the damping that contacts add. Default 80.
    pub most_contact_damping: f32,
    /// The motion of the table's modes, in their order.
    pub(crate) shapes: Option<ModeShapes>,
}

impl Default for Timbre {
    fn default() -> Self {
        ModalTable::default().into()
    }
}

impl From<ModalTable> for Timbre {
    fn from(mut table: ModalTable) -> Self {
        Self {
            bands: std::mem::take(&mut table.bands),
            table,
            shapes: None,
            spill: 0.0,
            buzz: None,
            most_contact_damping: 80.0,
        }
    }
}

impl Timbre {
    /// Refuses settings that could not sound.
    pub fn check(&self) -> Result<(), Error> {
        within(
            "the number of bands",
            self.bands.len() as f32,
            0.0..=Band::MOST as f32,
        )?;
        within("spill", self.spill, 0.0..=1e6)?;
        within(
            "the cap on contact damping",
            self.most_contact_damping,
            0.0..=1e6,
        )?;
        self.buzz.iter().try_for_each(Link::check)?;
        self.modes_and_bands().try_for_each(|mode| mode.check())
    }

    /// Its modes, and a mode like each band.
    fn modes_and_bands(&self) -> impl Iterator<Item = Mode> {
        self.table
            .modes
            .iter()
            .copied()
            .chain(self.bands.iter().map(Band::like_mode))
    }

    /// The input gain at which a steady tone brings the strongest mode or band to its own level.
    fn sympathy(&self, rate: f32) -> f32 {
        let strength = |mode: &Mode| mode.amplitude.abs();
        let strongest = self
            .modes_and_bands()
            .max_by(|a, b| strength(a).total_cmp(&strength(b)));
        strongest.map_or(0.0, |mode| {
            2.0 * mode.damping / (rate * strength(&mode).max(1e-3))
        })
    }
}

/// Live multiples of a resonator's own values, as for a body that is being deformed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scales {
    /// Of every frequency: from 0.01 to 100.
    pub frequency: f32,
    /// Of every decay rate: from 0.001 to 1000.
    pub damping: f32,
    /// Of the output: from 0 to 1000.
    pub amplitude: f32,
}

impl Default for Scales {
    fn default() -> Self {
        Self {
            frequency: 1.0,
            damping: 1.0,
            amplitude: 1.0,
        }
    }
}

/// What a model's coefficients depend on.
#[derive(Clone, Copy, PartialEq)]
struct Tuning {
    frequency: f32,
    damping: f32,
    contact_damping: f32,
    most_modes: usize,
}

impl Tuning {
    fn decay_rate(&self, own: f32) -> f32 {
        own * self.damping + self.contact_damping
    }
}

/// A resonator with all its memory, ready for a [`Scene`](crate::Scene).
/// Build it away from the audio thread.
pub struct Resonator(Box<Running>);

impl fmt::Debug for Resonator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Resonator")
            .field("rate", &self.0.rate)
            .finish_non_exhaustive()
    }
}

struct Running {
    timbre: Timbre,
    rate: f32,
    sympathy: f32,
    direct: Ringer,
    linked: Option<Box<DrivenCopy>>,
    target: Scales,
    scales: Scales,
    /// The amplitude scale at the start of this block.
    amplitude: f32,
    contact_damping: f32,
    most_modes: usize,
}

/// The copy that links drive, and the buzz that it passes on.
struct DrivenCopy {
    ringer: Ringer,
    buzz: Option<Block>,
}

impl Resonator {
    /// A modal and diffuse resonator for a scene at `rate`.
    pub fn new(timbre: &Timbre, rate: u32) -> Result<Self, Error> {
        timbre.check()?;
        let mut resonator = Self::with_model(Model::banks(timbre), timbre.clone(), rate);
        if timbre.buzz.is_some() {
            resonator.prepare_for_links()?;
        }
        Ok(resonator)
    }

    /// A lattice instrument as a resonator. Collisions drive its first body at their `at`, in place
    /// of its exciters and keyboard, and its mics are mixed and levelled to match the materials.
    pub fn lattice(instrument: &Instrument, rate: u32) -> Result<Self, Error> {
        let lattice = Box::new(Lattice::new(instrument, rate)?);
        let sympathy = 2.0 * lattice.damping() / rate as f32;
        let mut resonator = Self::with_model(Model::Lattice(lattice), Timbre::default(), rate);
        resonator.0.sympathy = sympathy;
        Ok(resonator)
    }

    /// A lattice whose [`Scales::frequency`] can rise to `highest`, or as near to that as it can
    /// run. It costs more in proportion. Without this, a lattice may have no room to rise.
    pub fn lattice_up_to(instrument: &Instrument, rate: u32, highest: f32) -> Result<Self, Error> {
        let lower = |ratio: &f32| Some(ratio * 0.5f32.powf(0.25));
        std::iter::successors(Some(tame(highest, 1.0, 100.0)), lower)
            .take_while(|&ratio| ratio > 1.0)
            .find_map(|it| Self::lattice(&lattice::with_headroom(instrument, it), rate).ok())
            .map_or_else(|| Self::lattice(instrument, rate), Ok)
    }

    fn with_model(model: Model, timbre: Timbre, rate: u32) -> Self {
        Self(Box::new(Running {
            sympathy: timbre.sympathy(rate as f32),
            timbre,
            rate: rate as f32,
            direct: Ringer::new(model),
            linked: None,
            target: Scales::default(),
            scales: Scales::default(),
            amplitude: 1.0,
            contact_damping: 0.0,
            most_modes: usize::MAX,
        }))
    }

    /// Makes the room that the target of a link needs, so that linking will not allocate.
    pub fn prepare_for_links(&mut self) -> Result<(), Error> {
        if self.0.linked.is_none() {
            self.0.linked = Some(Box::new(DrivenCopy {
                ringer: self.0.direct.twin(&self.0.timbre, self.0.rate)?,
                buzz: None,
            }));
        }
        Ok(())
    }

    pub(crate) fn rate(&self) -> f32 {
        self.0.rate
    }

    pub(crate) fn seed(&mut self, seed: u64) {
        self.0.direct.seed(seed);
    }

    pub(crate) fn set_scales(&mut self, scales: Scales) {
        self.0.target = Scales {
            frequency: tame(scales.frequency, 0.01, 100.0),
            damping: tame(scales.damping, 1e-3, 1e3),
            amplitude: tame(scales.amplitude, 0.0, 1e3),
        };
        if !self.is_awake() {
            self.0.scales = self.0.target;
        }
    }

    pub(crate) fn limit_modes(&mut self, most: usize) {
        self.0.most_modes = most;
    }

    /// Adds to the decay rate, for this block only.
    pub(crate) fn damp(&mut self, damping: f32) {
        self.0.contact_damping += damping;
    }

    /// Adds a block of impulses, times `gain`. `peak` is the largest of them.
    pub(crate) fn drive(&mut self, input: &Block, peak: f32, gain: f32, at: [f32; 3]) {
        self.0.direct.drive(input, peak, gain, at);
    }

    /// Takes in what a link carries from `source`.
    pub(crate) fn receive(&mut self, link: &Link, source: &Block) {
        let (carried, heard) = link.carry(source);
        let (peak, gain) = (peak(&carried), self.0.sympathy);
        if let Some(linked) = self.0.linked.as_mut().filter(|_| peak > 0.0) {
            linked
                .ringer
                .drive(&carried, peak, gain, crate::contact::USUAL_PLACE[0]);
            if heard {
                add(linked.buzz.get_or_insert(SILENCE), &carried, 1.0);
            }
        }
    }

    pub(crate) fn is_awake(&self) -> bool {
        let linked = self.0.linked.as_ref();
        self.0.direct.is_awake() || linked.is_some_and(|linked| linked.ringer.is_awake())
    }

    pub(crate) fn loudness(&self) -> f32 {
        let linked = self.0.linked.as_ref();
        let linked = linked.map_or(0.0, |linked| linked.ringer.loudness());
        (self.0.direct.loudness() + linked) * self.0.scales.amplitude
    }

    pub(crate) fn cost(&self) -> usize {
        let linked = self.0.linked.as_ref();
        self.0.direct.cost() + linked.map_or(0, |linked| linked.ringer.cost())
    }

    /// Starts a block: moves the scales `smoothing` of the way, and takes up the contacts' damping.
    pub(crate) fn tune(&mut self, smoothing: f32) {
        let running = &mut *self.0;
        let (scales, target) = (&mut running.scales, running.target);
        running.amplitude = scales.amplitude;
        scales.frequency = glide(scales.frequency, target.frequency, smoothing);
        scales.damping = glide(scales.damping, target.damping, smoothing);
        scales.amplitude = glide(scales.amplitude, target.amplitude, smoothing);
        let tuning = Tuning {
            frequency: scales.frequency,
            damping: scales.damping,
            contact_damping: std::mem::take(&mut running.contact_damping)
                .min(running.timbre.most_contact_damping),
            most_modes: running.most_modes,
        };
        if running.direct.is_awake() {
            running.direct.tune(tuning, running.rate);
        }
        if let Some(linked) = &mut running.linked {
            linked.ringer.tune(tuning, running.rate);
        }
    }

    /// Writes the response to impacts and contacts, and says whether there is any.
    pub(crate) fn ring(&mut self, sound: &mut Block, dropped: bool) -> bool {
        let sounds = self.0.direct.process(sound, dropped, self.0.rate);
        if let Some(buzz) = self.0.timbre.buzz.filter(|_| sounds) {
            self.receive(&buzz, sound);
        }
        sounds
    }

    /// Writes the response to links, and says whether there is any.
    pub(crate) fn ring_linked(&mut self, sound: &mut Block, dropped: bool) -> bool {
        let Some(linked) = &mut self.0.linked else {
            return false;
        };
        let sounds = linked.ringer.process(sound, dropped, self.0.rate);
        if let Some(buzz) = linked.buzz.take().filter(|_| sounds) {
            add(sound, &buzz, 1.0);
        }
        sounds
    }

    /// Adds a block of its sound to `output`, at its amplitude scale.
    pub(crate) fn add_scaled(&self, output: &mut Block, sound: &Block) {
        add_ramped(output, sound, [self.0.amplitude, self.0.scales.amplitude]);
    }
}
