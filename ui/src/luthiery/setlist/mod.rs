//! A setlist on the bench, in place of an instrument. The preset that is on is the one that is edited.

pub(super) mod billboard;
mod editing;
pub(super) mod list;
mod patch;
pub(super) mod preset;

use std::collections::HashMap;
use std::sync::Arc;

use cymatic_instruments::InstrumentFile;
use cymatic_instruments::setlist::{Preset, Setlist, SetlistFile};
use cymatic_lattice::{Instrument, Score};
use cymatic_live::{Document, Gig, Lineup};

use super::bench::Bench;

/// Frames after which a preset that was asked for has come on, unless something else has been since.
const PATIENCE: u64 = 24_000;

/// A setlist that has been read, and could be put on the bench.
pub(super) struct Arrival {
    pub(super) file: SetlistFile,
    /// Changes to it that have been recovered.
    pub(super) unsaved: Option<Setlist>,
    /// Whether it was recovered, and has no file that it could match.
    pub(super) is_orphan: bool,
}

impl From<SetlistFile> for Arrival {
    fn from(file: SetlistFile) -> Self {
        Self {
            file,
            unsaved: None,
            is_orphan: false,
        }
    }
}

/// What the window knows of the gig that is on.
#[derive(Default)]
pub(super) struct OpenSetlist {
    /// An index into the setlist as it is now. The gig's lags behind while an edit is loaded.
    pub(super) preset: usize,
    request: Option<Request>,
    /// The layer or effect whose settings are shown.
    patch: Option<usize>,
    /// The macros and mappings of the whole preset.
    pub(super) face: Arc<Instrument>,
    /// Its first instrument, which is drawn.
    pub(super) lead: Arc<Instrument>,
    /// By the names that the setlist gives them. Those that do not open are none.
    files: HashMap<String, Option<InstrumentFile>>,
    pub(super) is_orphan: bool,
}

/// How far the choice of a preset has got.
#[derive(Clone, Copy)]
enum Request {
    Loading,
    SentAt(u64),
}

impl OpenSetlist {
    fn file(&self, name: &str) -> Option<&InstrumentFile> {
        self.files.get(name)?.as_ref()
    }

    /// Whether the sound input reaches anything in any preset.
    pub(super) fn takes_input(&self, setlist: &Setlist) -> bool {
        setlist.presets.iter().any(|preset| {
            let fed = preset.patches().take(preset.layers.len().max(1));
            fed.filter_map(|patch| self.file(&patch.instrument))
                .any(|file| file.instrument().takes_input())
        })
    }

    fn find_instruments(&mut self, file: &SetlistFile) {
        for patch in file.setlist().presets.iter().flat_map(Preset::patches) {
            let name = &patch.instrument;
            (self.files.entry(name.clone())).or_insert_with(|| file.instrument(name).ok());
        }
    }
}

impl Bench {
    /// Puts a setlist on the bench. It is silent until it has loaded.
    pub(super) fn open_setlist(&mut self, arrival: Arrival) {
        let mut lineup = Lineup::new(arrival.file);
        lineup.set_tuning(self.scale.tuning.clone());
        self.live.start_setlist(lineup);
        self.setlist = Some(OpenSetlist {
            is_orphan: arrival.is_orphan,
            ..OpenSetlist::default()
        });
        (self.live.session_mut()).open(Document::default(), Score::default());
        self.start_afresh();
        self.with_gig(|_| ());
        if let Some(unsaved) = arrival.unsaved {
            self.change_setlist(|setlist| *setlist = unsaved);
        }
    }

    /// With every edit so far.
    pub(super) fn presets(&self) -> &[Preset] {
        (self.live.gig()).map_or(&[], |gig| &gig.file().setlist().presets)
    }

    /// The one that is on, with its index.
    pub(super) fn preset(&self) -> Option<(usize, &Preset)> {
        let index = self.setlist.as_ref()?.preset;
        Some((index, self.presets().get(index)?))
    }

    /// Has a preset come on, as soon as it is loaded.
    pub(super) fn select_preset(&mut self, preset: usize) {
        if let Some(open) = &mut self.setlist {
            (open.preset, open.request) = (preset, Some(Request::Loading));
            self.follow_gig();
        }
    }

    /// Reads its instruments again, as they may have been edited outside.
    pub(super) fn reload_setlist(&mut self) {
        if let (Some(open), Some(gig)) = (&mut self.setlist, self.live.gig()) {
            open.files.clear();
            open.find_instruments(gig.file());
            gig.reload();
        }
    }

    /// Keeps up with the preset that is on, however it was chosen.
    pub(super) fn follow_gig(&mut self) {
        let (Some(open), Some(gig)) = (&mut self.setlist, self.live.gig()) else {
            return;
        };
        if gig.is_building() {
            return;
        }
        let (current, frame) = (gig.current(), gig.status().frame);
        match open.request {
            Some(Request::Loading) => {
                gig.select(open.preset);
                open.request = Some(Request::SentAt(frame));
            }
            Some(Request::SentAt(sent)) if current != open.preset && frame < sent + PATIENCE => {}
            _ => (open.preset, open.request) = (current, None),
        }
        open.face = gig.face();
        let lead = gig.with_lead(|lead, _| lead.clone()).unwrap_or_default();
        let before = std::mem::replace(&mut open.lead, lead);
        if !Arc::ptr_eq(&before, &open.lead) && before != open.lead {
            self.show_another();
        }
    }

    /// The setlist's demo, or else that of the preset's first instrument.
    pub(super) fn preset_phrase(&self) -> cymatic_files::Result<Score> {
        let tuning = &self.scale.tuning;
        let own = (self.live.gig()).map(|gig| gig.file().demo(&self.whole(), tuning));
        if let Some(demo) = own.transpose()?.flatten() {
            return Ok(demo);
        }
        let mut patches = self.preset().into_iter().flat_map(|(_, it)| it.patches());
        let lead = patches.find_map(|patch| self.setlist.as_ref()?.file(&patch.instrument));
        lead.map_or(Ok(Score::default()), |file| file.demo(tuning))
    }

    /// Acts on the gig, and keeps the window up to date with any change.
    pub(super) fn with_gig<R>(&mut self, act: impl FnOnce(&mut Gig) -> R) -> Option<R> {
        let (open, gig) = (self.setlist.as_mut()?, self.live.gig_mut()?);
        let before = gig.file().setlist().clone();
        let result = act(gig);
        open.find_instruments(gig.file());
        let after = gig.file().setlist();
        if before != *after {
            open.preset = open.preset.min(after.presets.len().saturating_sub(1));
            self.revision += 1;
            self.notices.clear_errors();
        }
        Some(result)
    }
}

/// What a preset is called, by its index if it has neither a name nor an instrument.
fn title(index: usize, preset: &Preset) -> String {
    let title = Some(preset.title()).filter(|title| !title.is_empty());
    title.unwrap_or_else(|| format!("Preset {}", index + 1))
}
