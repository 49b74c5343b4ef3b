//! The built-in materials.

use super::Material;
use super::shapes::{Voicing, block, plate, shell};
use crate::{Gains, Link, Profile, Rebounds, Skid, SkidLength, Surface, Timbre};

macro_rules! library {
    ($($name:ident),*) => {
        pub(super) const NAMES: &[&str] = &[$(stringify!($name)),*];

        pub(super) fn find(name: &str) -> Option<Material> {
            match name {
                $(stringify!($name) => Some($name()),)*
                _ => None,
            }
        }
    };
}

library!(
    wood, steel, glass, ceramic, stone, plastic, rubber, cardboard, tin, bronze, gong, grate, felt,
    gravel, sand, leaves, foil, water
);

/// A solid surface, elastic as Hertz has it, that skids briefly when grazed.
fn solid(hardness: f32, profile: Profile, roughness: f32, damping: f32) -> Surface {
    Surface {
        hardness,
        stiffening: 0.4,
        skid: Some(Skid {
            length: SkidLength::Seconds(0.012),
            gain: 0.04,
        }),
        profile,
        roughness,
        rolling_cutoff: 420.0,
        damping,
        ..Surface::default()
    }
}

/// A layer of loose pieces, which is heard directly and barely drives what lands in it.
fn loose(hardness: f32, depth: f32, settling: f32, roughness: f32, profile: Profile) -> Surface {
    Surface {
        hardness,
        skid: Some(Skid {
            length: SkidLength::Layer(depth),
            gain: 0.05,
        }),
        profile,
        roughness,
        rolling_cutoff: 6000.0,
        sliding_cutoff: 20_000.0,
        settling,
        damping: 50.0,
        gains: Gains {
            own: 0.2,
            other: 0.05,
            direct: 12.0,
        },
        ..Surface::default()
    }
}

fn ringing(voicing: Voicing, ratios: &[f32]) -> Timbre {
    voicing.modes(ratios).into()
}

fn diffuse(voicing: Voicing, bands: usize) -> Timbre {
    Timbre {
        bands: voicing.bands(bands),
        ..Timbre::default()
    }
}

fn noise(grain: f32) -> Profile {
    Profile::Noise { grain }
}

fn wood() -> Material {
    let grain = Voicing {
        pitch: 300.0,
        drag: 35.0,
        loss: 0.012,
        tilt: -0.1,
        level: 0.45,
    };
    let board = Voicing {
        pitch: 410.0,
        drag: 14.0,
        loss: 0.016,
        tilt: -0.2,
        level: 0.9,
    };
    let timbre = Timbre {
        bands: grain.bands(6),
        ..ringing(board, &plate(1.9, 16))
    };
    Material::new(solid(1e8, noise(1.2e-4), 120.0, 14.0), timbre)
}

fn steel() -> Material {
    let voicing = Voicing {
        pitch: 620.0,
        drag: 1.6,
        loss: 4e-4,
        tilt: -0.1,
        level: 0.7,
    };
    Material::new(
        solid(2e9, noise(5e-5), 70.0, 8.0),
        ringing(voicing, &plate(1.31, 32)),
    )
}

fn glass() -> Material {
    let voicing = Voicing {
        pitch: 1050.0,
        drag: 2.0,
        loss: 8e-4,
        tilt: 0.0,
        level: 0.65,
    };
    Material::new(
        solid(1.5e9, noise(5e-5), 90.0, 7.0),
        ringing(voicing, &shell(0.0023, 3.9, 15)),
    )
}

fn ceramic() -> Material {
    let voicing = Voicing {
        pitch: 780.0,
        drag: 5.0,
        loss: 2.2e-3,
        tilt: 0.1,
        level: 0.8,
    };
    let rebounds = Some(Rebounds {
        count: 2,
        interval: 0.004,
        strength: 0.25,
    });
    Material::new(
        Surface {
            rebounds,
            ..solid(1.2e9, noise(6e-5), 140.0, 9.0)
        },
        ringing(voicing, &shell(0.014, 3.1, 16)),
    )
}

fn stone() -> Material {
    let grit = Voicing {
        pitch: 700.0,
        drag: 110.0,
        loss: 0.008,
        tilt: 0.1,
        level: 0.4,
    };
    let lump = Voicing {
        pitch: 1500.0,
        drag: 50.0,
        loss: 0.012,
        tilt: -0.3,
        level: 0.6,
    };
    let profile = Profile::Bumps {
        spacing: 7e-4,
        width: 1.5e-4,
    };
    let rebounds = Some(Rebounds {
        count: 3,
        interval: 0.003,
        strength: 0.3,
    });
    let surface = Surface {
        rebounds,
        rolling_cutoff: 600.0,
        ..solid(1e9, profile, 800.0, 12.0)
    };
    Material::new(
        surface,
        Timbre {
            bands: grit.bands(5),
            ..ringing(lump, &block(16))
        },
    )
}

fn plastic() -> Material {
    let voicing = Voicing {
        pitch: 330.0,
        drag: 22.0,
        loss: 0.022,
        tilt: 0.15,
        level: 1.0,
    };
    Material::new(
        solid(4e7, noise(8e-5), 170.0, 16.0),
        ringing(voicing, &plate(1.17, 24)),
    )
}

fn rubber() -> Material {
    let voicing = Voicing {
        pitch: 130.0,
        drag: 18.0,
        loss: 0.06,
        tilt: -0.3,
        level: 1.1,
    };
    let squeak = Profile::StickSlip {
        stretch: 4e-4,
        jitter: 0.08,
    };
    let gains = Gains {
        direct: 1.5,
        ..Gains::default()
    };
    Material::new(
        Surface {
            gains,
            ..solid(3e5, squeak, 300.0, 45.0)
        },
        ringing(voicing, &block(12)),
    )
}

fn cardboard() -> Material {
    let flutes = Voicing {
        pitch: 180.0,
        drag: 45.0,
        loss: 0.02,
        tilt: 0.1,
        level: 0.8,
    };
    let panel = Voicing {
        pitch: 150.0,
        drag: 25.0,
        loss: 0.05,
        tilt: -0.2,
        level: 0.9,
    };
    let surface = Surface {
        stiffening: 0.8,
        sliding_cutoff: 8000.0,
        ..solid(4e6, noise(9e-5), 100.0, 28.0)
    };
    Material::new(
        surface,
        Timbre {
            bands: flutes.bands(7),
            ..ringing(panel, &plate(1.45, 8))
        },
    )
}

fn tin() -> Material {
    let voicing = Voicing {
        pitch: 290.0,
        drag: 8.0,
        loss: 1.4e-3,
        tilt: 0.2,
        level: 0.7,
    };
    let rebounds = Some(Rebounds {
        count: 4,
        interval: 0.009,
        strength: 0.45,
    });
    let buzz = Some(Link::Buzz {
        threshold: 0.04,
        gain: 0.7,
    });
    Material::new(
        Surface {
            rebounds,
            ..solid(2e8, noise(7e-5), 150.0, 9.0)
        },
        Timbre {
            buzz,
            ..ringing(voicing, &plate(1.09, 40))
        },
    )
}

fn bronze() -> Material {
    let voicing = Voicing {
        pitch: 370.0,
        drag: 0.4,
        loss: 3e-4,
        tilt: -0.35,
        level: 0.7,
    };
    Material::new(
        solid(1.2e9, noise(6e-5), 55.0, 6.0),
        ringing(voicing, &shell(0.004, 4.6, 24)),
    )
}

fn gong() -> Material {
    let voicing = Voicing {
        pitch: 140.0,
        drag: 0.6,
        loss: 3e-4,
        tilt: -0.6,
        level: 0.8,
    };
    let timbre = Timbre {
        spill: 25.0,
        ..ringing(voicing, &plate(1.13, 64))
    };
    Material::new(solid(1e7, noise(2e-4), 25.0, 6.0), timbre)
}

fn grate() -> Material {
    let voicing = Voicing {
        pitch: 340.0,
        drag: 9.0,
        loss: 1.5e-3,
        tilt: 0.2,
        level: 0.7,
    };
    let bars = Profile::Grid {
        spacing: 0.012,
        duty: 0.3,
    };
    let surface = Surface {
        rolling_cutoff: 900.0,
        ..solid(1e9, bars, 130.0, 8.0)
    };
    Material::new(surface, ringing(voicing, &plate(2.7, 32)))
}

fn felt() -> Material {
    let voicing = Voicing {
        pitch: 90.0,
        drag: 60.0,
        loss: 0.03,
        tilt: 0.1,
        level: 1.6,
    };
    let surface = Surface {
        stiffening: 0.9,
        sliding_cutoff: 9000.0,
        ..solid(1e5, noise(4e-5), 150.0, 70.0)
    };
    Material::new(surface, diffuse(voicing, 7))
}

/// The dull thud of the ground beneath a loose layer.
fn ground(level: f32) -> Timbre {
    diffuse(
        Voicing {
            pitch: 80.0,
            drag: 45.0,
            loss: 0.06,
            tilt: -0.5,
            level,
        },
        4,
    )
}

fn gravel() -> Material {
    let stones = Profile::Particles {
        spacing: 2.5e-3,
        duration: 1.2e-3,
        pitch: [900.0, 6500.0],
        resonance: 7.0,
        unevenness: 3.0,
    };
    Material::new(loose(2e5, 0.04, 0.09, 1300.0, stones), ground(0.8))
}

fn sand() -> Material {
    let grains = Profile::Particles {
        spacing: 1.5e-4,
        duration: 4e-4,
        pitch: [1800.0, 11_000.0],
        resonance: 1.2,
        unevenness: 2.0,
    };
    Material::new(loose(6e4, 0.03, 0.04, 280.0, grains), ground(0.8))
}

fn leaves() -> Material {
    let crackle = Profile::Particles {
        spacing: 3e-3,
        duration: 3e-3,
        pitch: [1500.0, 9000.0],
        resonance: 1.5,
        unevenness: 6.0,
    };
    Material::new(loose(1.5e4, 0.1, 0.16, 1200.0, crackle), ground(0.8))
}

fn foil() -> Material {
    let creases = Profile::Particles {
        spacing: 2e-3,
        duration: 4e-4,
        pitch: [3000.0, 13_000.0],
        resonance: 25.0,
        unevenness: 5.0,
    };
    let sheet = Voicing {
        pitch: 1400.0,
        drag: 30.0,
        loss: 2e-3,
        tilt: 0.2,
        level: 0.6,
    };
    Material::new(
        loose(3e5, 0.03, 0.12, 2400.0, creases),
        ringing(sheet, &plate(1.23, 16)),
    )
}

fn water() -> Material {
    let bubbles = Profile::Bubbles {
        spacing: 4e-3,
        pitch: [450.0, 5000.0],
        rise: 0.1,
    };
    Material::new(loose(2e4, 0.15, 0.2, 1100.0, bubbles), ground(0.3))
}
