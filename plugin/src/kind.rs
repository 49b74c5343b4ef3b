//! The two plug-ins. Projects know them by their ids, which never change.

pub(crate) const VENDOR: &str = "Cymatic";
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) struct Kind {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) clap_id: &'static str,
    pub(crate) vst3_id: [u32; 4],
    /// The built-in instrument that it opens on.
    pub(crate) opens_on: &'static str,
    /// Whether it takes sound in.
    pub(crate) is_effect: bool,
}

pub(crate) static KINDS: [Kind; 2] = [
    Kind {
        name: "Cymatic",
        about: "Lattices of masses and springs, cut and joined while they sound",
        clap_id: "cymatic.instrument",
        vst3_id: [0x6F3B_92C4, 0x1D5A_4E07, 0xA8C2_57E1, 0x903D_B64F],
        opens_on: "string",
        is_effect: false,
    },
    Kind {
        name: "Cymatic FX",
        about: "Plays sound through plates, springs and strings",
        clap_id: "cymatic.effect",
        vst3_id: [0xC81E_04A7, 0x62F9_4B3D, 0x9E75_1AC8, 0x47B0_D25E],
        opens_on: "plate-reverb",
        is_effect: true,
    },
];
