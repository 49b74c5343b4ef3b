//! Works out a material's numbers, and from them its surface and its timbre.

use cymatic_contact::{
    self as contact, Clip, Gains, Link, Mode, Profile, Rebounds, Samples, Skid, SkidLength,
    Surface, Timbre,
};

use super::{Material, Setting, Texture};

/// Metres across, of the object that a built-in material describes.
const USUAL_SIZE: f32 = 0.2;

/// Density in kg/m³, and the speed of sound along a rod in m/s.
fn bulk(material: &str) -> (f32, f32) {
    match material {
        "steel" | "grate" => (7850.0, 5050.0),
        "tin" => (7300.0, 5050.0),
        "bronze" | "gong" => (8700.0, 3500.0),
        "foil" => (2700.0, 5100.0),
        "glass" => (2500.0, 5200.0),
        "ceramic" => (2300.0, 5500.0),
        "stone" => (2700.0, 4200.0),
        "plastic" => (1050.0, 1500.0),
        "rubber" => (1100.0, 60.0),
        "cardboard" => (150.0, 1200.0),
        "felt" => (250.0, 50.0),
        "gravel" | "sand" => (1600.0, 200.0),
        "leaves" => (50.0, 50.0),
        "water" => (1000.0, 1480.0),
        _ => (700.0, 4000.0),
    }
}

fn texture_of(profile: &Profile) -> Texture {
    match profile {
        Profile::Noise { .. } => Texture::Noise,
        Profile::Grid { .. } => Texture::Grid,
        Profile::Bumps { .. } => Texture::Bumps,
        Profile::Particles { .. } => Texture::Grains,
        Profile::StickSlip { .. } => Texture::StickSlip,
        Profile::Bubbles { .. } => Texture::Bubbles,
        _ => Texture::Smooth,
    }
}

/// A material with the built-in ones that it draws on.
pub(crate) struct Substance<'a> {
    material: &'a Material,
    like: contact::Material,
    texture: Texture,
    /// The surface from which its texture's numbers, level and routing come.
    textured: Surface,
}

impl Material {
    /// One of its numbers, as it is given or else as it is inherited.
    pub fn get(&self, setting: Setting) -> f32 {
        Substance::of(self).get(setting)
    }

    /// Its texture, likewise.
    pub fn texture(&self) -> Texture {
        Substance::of(self).texture
    }

    /// Whether a number has any effect, with the rest as they are.
    pub fn uses(&self, setting: Setting) -> bool {
        use {Setting as S, Texture as T};
        let it = Substance::of(self);
        let has = |textures: &[Texture]| textures.contains(&it.texture);
        match setting {
            S::SkidTime => it.get(S::Skid) > 0.0 && it.get(S::SkidDepth) == 0.0,
            S::SkidDepth => it.get(S::Skid) > 0.0,
            S::ReboundTime | S::ReboundStrength => it.get(S::Rebounds) >= 0.5,
            S::SampleGain | S::SampleCutoff => !self.samples.is_empty(),
            S::Spacing => !has(&[T::Smooth, T::Loop, T::Layers]),
            S::Width => has(&[T::Grid, T::Bumps]),
            S::GrainTime | S::Resonance | S::Unevenness => has(&[T::Grains]),
            S::LowPitch | S::HighPitch => has(&[T::Grains, T::Bubbles]),
            S::Jitter => has(&[T::StickSlip]),
            S::Rise => has(&[T::Bubbles]),
            S::Speed => it.texture.is_recorded(),
            S::BuzzThreshold => it.get(S::Buzz) > 0.0,
            _ => true,
        }
    }
}

impl<'a> Substance<'a> {
    pub(crate) fn of(material: &'a Material) -> Self {
        let named = |name: &str| contact::Material::named(name).unwrap_or_default();
        let like = named(&material.like);
        let inherited = texture_of(&like.surface.profile);
        let recorded = material.recording.as_ref().map(|_| Texture::Layers);
        let texture = material.texture.or(recorded).unwrap_or(inherited);
        let model = match texture {
            _ if texture == inherited => &material.like,
            Texture::Smooth | Texture::Noise => "wood",
            Texture::Grid => "grate",
            Texture::Bumps => "stone",
            Texture::Grains => "gravel",
            Texture::StickSlip => "rubber",
            Texture::Bubbles => "water",
            Texture::Loop | Texture::Layers => "sand",
        };
        Self {
            material,
            like,
            texture,
            textured: named(model).surface,
        }
    }

    pub(crate) fn get(&self, setting: Setting) -> f32 {
        let given = self.material.settings.get(&setting).copied();
        given
            .or_else(|| self.of_texture(setting))
            .unwrap_or_else(|| self.inherited(setting))
    }

    fn of_texture(&self, setting: Setting) -> Option<f32> {
        use {Profile as P, Setting as S};
        Some(match (setting, &self.textured.profile) {
            (S::Spacing, &(P::Noise { grain: it } | P::StickSlip { stretch: it, .. })) => it,
            (
                S::Spacing,
                &(P::Grid { spacing, .. }
                | P::Bumps { spacing, .. }
                | P::Particles { spacing, .. }
                | P::Bubbles { spacing, .. }),
            ) => spacing,
            (S::Width, &P::Grid { duty, .. }) => duty,
            (S::Width, &P::Bumps { spacing, width }) => width / spacing,
            (S::GrainTime, &P::Particles { duration, .. }) => duration,
            (S::LowPitch, &(P::Particles { pitch, .. } | P::Bubbles { pitch, .. })) => pitch[0],
            (S::HighPitch, &(P::Particles { pitch, .. } | P::Bubbles { pitch, .. })) => pitch[1],
            (S::Resonance, &P::Particles { resonance, .. }) => resonance,
            (S::Unevenness, &P::Particles { unevenness, .. }) => unevenness,
            (S::Jitter, &P::StickSlip { jitter, .. }) => jitter,
            (S::Rise, &P::Bubbles { rise, .. }) => rise,
            _ => return None,
        })
    }

    fn inherited(&self, setting: Setting) -> f32 {
        use Setting as S;
        let (surface, textured) = (&self.like.surface, &self.textured);
        match (
            setting,
            surface.skid.map(|skid| skid.length),
            self.like.timbre.buzz,
        ) {
            (S::Density, ..) => bulk(&self.material.like).0,
            (S::SoundSpeed, ..) => bulk(&self.material.like).1,
            (S::Friction | S::Speed, ..) => 0.5,
            (S::Bounce, ..) => 0.3,
            (S::Hardness, ..) => surface.hardness,
            (S::Stiffening, ..) => surface.stiffening,
            (S::Skid, ..) => surface.skid.map_or(0.0, |skid| skid.gain),
            (S::SkidTime, Some(SkidLength::Seconds(seconds)), _) => seconds,
            (S::SkidTime, ..) => 0.012,
            // A time that is given takes the place of an inherited depth.
            (S::SkidDepth, Some(SkidLength::Layer(depth)), _)
                if !self.material.settings.contains_key(&S::SkidTime) =>
            {
                depth
            }
            (S::Rebounds, ..) => surface.rebounds.map_or(0.0, |it| it.count as f32),
            (S::ReboundTime, ..) => surface.rebounds.map_or(0.005, |it| it.interval),
            (S::ReboundStrength, ..) => surface.rebounds.map_or(0.3, |it| it.strength),
            (S::SampleGain, ..) => 1.0,
            (S::SampleCutoff, ..) => 12_000.0,
            (S::Roughness, ..) => textured.roughness,
            (S::RollingCutoff, ..) => textured.rolling_cutoff,
            (S::SlidingCutoff, ..) => textured.sliding_cutoff,
            (S::Settling, ..) => textured.settling,
            (S::Own, ..) => textured.gains.own,
            (S::Other, ..) => textured.gains.other,
            (S::Direct, ..) => textured.gains.direct,
            (S::Muffling, ..) => surface.damping,
            (S::Size, ..) => USUAL_SIZE,
            (S::Spill, ..) => self.like.timbre.spill,
            (S::Buzz, _, Some(Link::Buzz { gain, .. })) => gain,
            (S::BuzzThreshold, _, Some(Link::Buzz { threshold, .. })) => threshold,
            (S::BuzzThreshold, ..) => 0.04,
            _ => *setting.range().start(),
        }
    }

    /// Its surface. A file that `clip` does not give is left out.
    pub(crate) fn surface(&self, clip: impl Fn(&str) -> Option<Clip>) -> Surface {
        use Setting as S;
        let (mut surface, get) = (self.like.surface.clone(), |setting| self.get(setting));
        (surface.hardness, surface.stiffening) = (get(S::Hardness), get(S::Stiffening));
        surface.skid = (get(S::Skid) > 0.0).then(|| Skid {
            length: match get(S::SkidDepth) {
                depth @ 1e-5.. => SkidLength::Layer(depth),
                _ => SkidLength::Seconds(get(S::SkidTime)),
            },
            gain: get(S::Skid),
        });
        let count = get(S::Rebounds).round() as usize;
        surface.rebounds = (count > 0).then(|| Rebounds {
            count,
            interval: get(S::ReboundTime),
            strength: get(S::ReboundStrength),
        });
        let pool = Vec::from_iter(self.material.samples.iter().filter_map(|name| clip(name)));
        surface.samples = (!pool.is_empty()).then(|| Samples {
            pool: pool.into(),
            gain: get(S::SampleGain),
            cutoff: get(S::SampleCutoff),
        });
        surface.profile = self.profile(self.material.recording.as_deref().and_then(clip));
        (surface.roughness, surface.settling) = (get(S::Roughness), get(S::Settling));
        surface.rolling_cutoff = get(S::RollingCutoff);
        surface.sliding_cutoff = get(S::SlidingCutoff);
        surface.damping = get(S::Muffling);
        let [own, other, direct] = [S::Own, S::Other, S::Direct].map(get);
        surface.gains = Gains { own, other, direct };
        surface
    }

    fn profile(&self, recording: Option<Clip>) -> Profile {
        use Setting as S;
        let [spacing, width, speed, low, high] =
            [S::Spacing, S::Width, S::Speed, S::LowPitch, S::HighPitch].map(|it| self.get(it));
        let pitch = [low.min(high), low.max(high)];
        match (self.texture, recording) {
            (Texture::Noise, _) => Profile::Noise { grain: spacing },
            (Texture::Grid, _) => Profile::Grid {
                spacing,
                duty: width,
            },
            (Texture::Bumps, _) => Profile::Bumps {
                spacing,
                width: (width * spacing).max(1e-7),
            },
            (Texture::Grains, _) => Profile::Particles {
                spacing,
                duration: self.get(S::GrainTime),
                pitch,
                resonance: self.get(S::Resonance),
                unevenness: self.get(S::Unevenness),
            },
            (Texture::StickSlip, _) => Profile::StickSlip {
                stretch: spacing,
                jitter: self.get(S::Jitter),
            },
            (Texture::Bubbles, _) => Profile::Bubbles {
                spacing,
                pitch,
                rise: self.get(S::Rise),
            },
            (Texture::Loop, Some(clip)) => Profile::Loop {
                clip,
                speed,
                jump: f32::INFINITY,
            },
            (Texture::Layers, Some(clip)) => Profile::Layers { clip, speed },
            (Texture::Smooth | Texture::Loop | Texture::Layers, _) => Profile::Smooth,
        }
    }

    /// How an object of this size rings. Modes of its own keep their pitch, unless it has a size.
    pub(crate) fn timbre(&self, metres: f32) -> Timbre {
        let Material {
            modes,
            bands,
            settings,
            ..
        } = self.material;
        let (mut whole, has_own) = (self.like.clone(), !modes.is_empty() || !bands.is_empty());
        let mode = |&[frequency, damping, amplitude]: &[f32; 3]| Mode {
            frequency,
            damping,
            amplitude,
        };
        if has_own {
            whole.timbre.table = modes.iter().map(mode).collect();
            whole.timbre.bands = bands.iter().map(|band| mode(band).into()).collect();
        }
        if !has_own || settings.contains_key(&Setting::Size) {
            whole = whole.sized(metres * (USUAL_SIZE / self.get(Setting::Size)));
        }
        let [gain, threshold] = [Setting::Buzz, Setting::BuzzThreshold].map(|it| self.get(it));
        whole.timbre.buzz = (gain > 0.0).then_some(Link::Buzz { threshold, gain });
        whole.timbre.spill = self.get(Setting::Spill);
        whole.timbre
    }
}
