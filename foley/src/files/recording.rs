//! Sound files as materials, and as their surfaces and samples.

use std::path::Path;

use cymatic_audio::SoundReader;
use cymatic_contact::Analysis;

use crate::{Error, Material, Setting, limits};

/// The share of its peak under which the start of a recording is silence.
const LEAD_IN: f32 = 0.02;
/// The most modes that are fitted, and the root of the sum of their squares with the bands'.
const MODES: usize = 64;
const LEVEL: f32 = 0.8;
/// The least share of a recording that modes must explain for it to ring.
const TONAL: f32 = 0.15;
/// The share of a recording that a fit must stand for, and the seconds that a noise lasts at most
/// to be a hit.
const GOOD_FIT: f32 = 0.6;
const SHORT: f32 = 1.0;

/// A file's loudest channel, from where it begins to sound, with a peak of 1.
pub(crate) struct Recording {
    pub(crate) samples: Vec<f32>,
    pub(crate) rate: u32,
}

impl Recording {
    pub(crate) fn load(path: &Path) -> Result<Self, Error> {
        let fault = |cause: String| Error::File(cymatic_files::Error::new(path, cause));
        let mut reader = SoundReader::open(path)?;
        let (rate, count, most) = (reader.rate(), reader.channels(), limits::CLIP_SECONDS);
        let (mut channels, mut block) = (vec![Vec::new(); count], vec![0.0; 4096 * count]);
        while let frames @ 1.. = reader.read(&mut block)? {
            for (index, channel) in channels.iter_mut().enumerate() {
                channel.extend(block[index..frames * count].iter().step_by(count));
            }
            if channels[0].len() > most * rate as usize {
                return Err(fault(format!(
                    "it is longer than {most} s, which is the limit"
                )));
            }
        }
        // Spaced microphones can cancel a mode in their sum.
        let energy = |channel: &Vec<f32>| channel.iter().map(|it| it * it).sum::<f32>();
        let loudest = channels
            .into_iter()
            .max_by(|a, b| energy(a).total_cmp(&energy(b)));
        let samples = loudest.unwrap_or_default();
        let peak = samples.iter().fold(0.0, |peak: f32, it| peak.max(it.abs()));
        let start = samples.iter().position(|it| it.abs() > LEAD_IN * peak);
        let start = start.ok_or_else(|| fault("it is silent".into()))?;
        let samples = samples[start..].iter().map(|it| it / peak).collect();
        Ok(Self { samples, rate })
    }
}

impl Material {
    /// Makes it sound like a sound file, which may take some seconds. A hit that rings becomes its
    /// modes and bands, any other short sound joins its samples, and a longer one is its texture.
    /// A file that lies within `folder`, which is the scene's, is named from there.
    pub fn learn(&mut self, path: &Path, folder: &Path) -> Result<(), Error> {
        let Recording { samples, rate } = Recording::load(path)?;
        let fit = Analysis::of(&samples, rate, MODES).ok();
        let file = super::name_from(folder, path);
        if let Some(Analysis { table, .. }) =
            fit.filter(|it| it.explained > TONAL && it.explained + it.diffuse > GOOD_FIT)
        {
            let modes = table
                .modes
                .iter()
                .map(|it| [it.frequency, it.damping, it.amplitude]);
            let bands = table
                .bands
                .iter()
                .map(|it| [it.frequency, it.damping, it.amplitude]);
            let power: f32 = modes
                .clone()
                .chain(bands.clone())
                .map(|it| it[2] * it[2])
                .sum();
            let level = |[hz, damping, amplitude]: [f32; 3]| {
                [hz.min(1e5), damping, amplitude * LEVEL / power.sqrt()]
            };
            (self.modes, self.bands) = (modes.map(level).collect(), bands.map(level).collect());
            self.settings.remove(&Setting::Size);
        } else if samples.len() as f32 <= SHORT * rate as f32 {
            self.samples.push(file);
        } else {
            (self.recording, self.texture) = (Some(file), None);
        }
        Ok(())
    }
}
