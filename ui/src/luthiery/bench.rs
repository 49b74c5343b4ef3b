//! The workbench: the open instrument, its sound and its layout, kept in step through every edit.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cymatic_haptics::Controllers;
use cymatic_lattice::{
    BodyReport, Edit, Error, Id, Instrument, Paint, Part, Place, Score, Tension,
};
use cymatic_live::{Document, Gig, Session};

use super::layout::{CellAt, Layout, Slice};
use super::panels::levels::Levels;
use super::parts;
use super::scale::Scale;
use super::setlist::OpenSetlist;
use super::venue::Venue;
use crate::Memory;
use crate::widgets::Notices;

/// What the tools and panels work on.
pub(super) struct Bench {
    pub(super) live: Venue,
    pub(super) controllers: Controllers,
    /// While there is one, the session holds a blank instrument.
    pub(super) setlist: Option<OpenSetlist>,
    pub(super) layout: Arc<Layout>,
    /// The part in the inspector.
    pub(super) chosen: Place,
    /// The selected cells.
    pub(super) cells: Arc<BTreeSet<CellAt>>,
    /// Whether the layout is of an instrument that has yet to be framed.
    pub(super) is_unframed: bool,
    /// Counts changes to the instrument or the setlist.
    pub(super) revision: u64,
    /// The library instrument that is heard in place of the open one.
    pub(super) audition: Option<String>,
    /// Counts the scores that have been played, each in place of the last.
    pub(super) scores: u64,
    /// Whether an instrument plays its phrase when it is opened.
    pub(super) greets: bool,
    /// Whether a file is being played, which an instrument that is opened plays in place of that.
    pub(super) has_score: bool,
    pub(super) scale: Scale,
    pub(super) memory: Memory,
    pub(super) is_muted: bool,
    pub(super) levels: Levels,
    /// Whether Stop has silenced the sound files that exciters play.
    pub(super) has_stopped_files: bool,
    pub(super) notices: Notices,
    /// Where an instrument that has no file is offered a place.
    pub(super) library_folder: PathBuf,
    /// Opens the Foley stage, if that can be done from here.
    pub(super) open_stage: Option<Box<dyn Fn() -> std::io::Result<()>>>,
    slices: HashMap<Id, Slice>,
}

impl Bench {
    pub(super) fn new(live: Venue, controllers: Controllers, memory: Memory, data: &Path) -> Self {
        Self {
            layout: Arc::new(Layout::new(live.session().instrument(), &HashMap::new())),
            levels: Levels::default(),
            live,
            controllers,
            memory,
            setlist: None,
            scores: 0,
            greets: true,
            has_score: false,
            scale: Scale::default(),
            chosen: Place::Top,
            cells: Arc::default(),
            is_unframed: false,
            revision: 0,
            audition: None,
            is_muted: false,
            has_stopped_files: false,
            notices: Notices::default(),
            library_folder: data.join("instruments"),
            open_stage: None,
            slices: HashMap::new(),
        }
    }

    pub(super) fn document(&self) -> &Document {
        self.live.session().document()
    }

    /// The one that is drawn. In a setlist, that is the first of the preset that is on.
    pub(super) fn instrument(&self) -> &Instrument {
        (self.setlist.as_ref()).map_or(self.document().instrument(), |open| &open.lead)
    }

    /// One with every knob and mapping that can be played now.
    pub(super) fn face(&self) -> &Instrument {
        (self.setlist.as_ref()).map_or(self.instrument(), |open| &open.face)
    }

    /// One with every part that a score may name.
    pub(super) fn whole(&self) -> Instrument {
        (self.live.gig()).map_or_else(|| self.instrument().clone(), Gig::instrument)
    }

    /// Whether sound that is fed in is heard.
    pub(super) fn takes_input(&self) -> bool {
        match self.setlist.as_ref().zip(self.live.gig()) {
            Some((open, gig)) => open.takes_input(gig.file().setlist()),
            None => self.instrument().takes_input(),
        }
    }

    /// Puts another document on the bench.
    pub(super) fn open(&mut self, document: Document) {
        self.setlist = None;
        // The blank instrument that it goes back to can always be built.
        let _ = self.live.end_setlist();
        let phrase =
            (self.greets && !self.has_score).then(|| document.phrase_in(&self.scale.tuning));
        let phrase = phrase.unwrap_or_else(|| Ok(Score::default()));
        match self.live.host() {
            Some(host) => host.open(document),
            None => (self.live.session_mut()).open(document, phrase.clone().unwrap_or_default()),
        }
        self.start_afresh();
        if let Err(error) = phrase {
            self.notices.error(error);
        }
    }

    /// Forgets what belonged to the work that was open before.
    pub(super) fn start_afresh(&mut self) {
        self.notices.move_on();
        (self.audition, self.has_stopped_files) = (None, false);
        (self.revision, self.scores) = (self.revision + 1, self.scores + 1);
        self.show_another();
    }

    /// Lays out an instrument that is no edit of the last.
    pub(super) fn show_another(&mut self) {
        (self.cells, self.slices) = Default::default();
        (self.chosen, self.is_unframed) = (Place::Top, true);
        self.lay_out();
    }

    /// Goes a step back, or forward, through the edits.
    pub(super) fn travel(&mut self, is_back: bool) {
        match (self.setlist.is_some(), is_back) {
            (true, true) => _ = self.with_gig(Gig::undo),
            (true, false) => _ = self.with_gig(Gig::redo),
            (false, true) => self.with_session(Session::undo),
            (false, false) => self.with_session(Session::redo),
        }
    }

    /// Whether there is a step to undo, and one to redo.
    pub(super) fn can_travel(&self) -> [bool; 2] {
        match (self.live.gig(), self.live.session()) {
            (Some(gig), _) => [gig.can_undo(), gig.can_redo()],
            (None, session) => [session.can_undo(), session.can_redo()],
        }
    }

    /// Acts on the session, and brings the layout and the selection up to date with any change.
    pub(super) fn with_session<R>(&mut self, act: impl FnOnce(&mut Session) -> R) -> R {
        let before = self.instrument().clone();
        let result = act(self.live.session_mut());
        if before != *self.instrument() {
            self.revision += 1;
            self.notices.move_on();
            self.audition = None;
            if !Layout::suits_both(&before, self.instrument()) {
                self.lay_out();
            }
            if !parts::exists(self.instrument(), self.chosen) {
                self.chosen = Place::Top;
            }
        }
        result
    }

    /// Makes the next change a step of its own. Call it whenever no button is held.
    pub(super) fn end_gesture(&mut self) {
        self.live.session_mut().end_step();
        self.live.gig_mut().into_iter().for_each(Gig::end_step);
    }

    /// Makes an edit, and says whether it was accepted.
    pub(super) fn edit(&mut self, edit: Edit) -> bool {
        self.change(|instrument| instrument.apply(edit))
    }

    /// Makes any change as one step that can be undone. If it fails, nothing changes.
    pub(super) fn change(
        &mut self,
        make: impl FnOnce(&mut Instrument) -> Result<(), Error>,
    ) -> bool {
        let changed = self.with_session(|session| session.change(make));
        changed.map_err(|error| self.notices.tell(error)).is_ok()
    }

    /// Takes a whole new description as one step.
    pub(super) fn set(&mut self, next: Instrument) {
        self.change(|instrument| {
            *instrument = next;
            Ok(())
        });
    }

    /// Adds a part and chooses it.
    pub(super) fn add(&mut self, part: Part) {
        let place = parts::next_place(self.instrument(), &part);
        if self.edit(Edit::Add(part)) {
            self.choose(place);
        }
    }

    pub(super) fn choose(&mut self, place: Place) {
        self.chosen = place;
        if !self.cells.is_empty() {
            self.cells = Arc::default();
        }
    }

    /// Selects every shown cell of the chosen body, or else of them all.
    pub(super) fn select_all(&mut self) {
        let bodies = self.layout.bodies.iter().enumerate();
        let bodies = bodies
            .filter(|(body, _)| !matches!(self.chosen, Place::Body(chosen) if chosen != *body));
        let cells = bodies.flat_map(|(body, placed)| {
            let shown = placed.shown.iter().map(|cell| cell.0 as usize);
            shown
                .filter(|&index| !placed.cells.get(index).cut)
                .map(move |index| CellAt { body, index })
        });
        self.cells = Arc::new(cells.collect());
    }

    fn lay_out(&mut self) {
        let layout = Layout::new(self.instrument(), &self.slices);
        let sizes = |layout: &Layout| {
            Vec::from_iter(layout.bodies.iter().map(|body| body.cells.size().to_vec()))
        };
        if sizes(&layout) != sizes(&self.layout) {
            self.cells = Arc::default();
        }
        self.layout = Arc::new(layout);
    }

    /// Hides the outer layers of a block.
    pub(super) fn slice(&mut self, body: usize, slice: Slice) {
        self.slices.insert(self.layout.bodies[body].id, slice);
        self.lay_out();
    }

    /// Paints cells of the instrument as it was at the start of a stroke, so that the whole stroke
    /// is saved as few boxes.
    pub(super) fn paint(&mut self, mut start: Instrument, cells: &BTreeSet<CellAt>, paint: Paint) {
        let layout = self.layout.clone();
        self.change(|instrument| {
            for run in Vec::from_iter(cells).chunk_by(|a, b| a.body == b.body) {
                let body = run[0].body;
                let coordinates =
                    |cell: &&CellAt| layout.bodies[body].cells.coordinates(cell.index);
                let cells = run.iter().map(coordinates).collect();
                start.apply(Edit::Paint { body, cells, paint })?;
            }
            *instrument = start;
            Ok(())
        });
    }

    /// Paints the selected cells.
    pub(super) fn paint_selection(&mut self, set: impl FnOnce(&mut Paint)) {
        let mut paint = Paint::default();
        set(&mut paint);
        self.paint(self.instrument().clone(), &self.cells.clone(), paint);
    }

    /// Cuts the selected cells or, with none, removes the chosen part.
    pub(super) fn delete(&mut self) {
        if !self.cells.is_empty() {
            self.paint_selection(|paint| paint.cut = Some(true));
            self.cells = Arc::default();
        } else if self.chosen != Place::Top && self.edit(Edit::Remove(self.chosen)) {
            self.chosen = Place::Top;
        }
    }

    /// Adds a copy of the chosen part. A body's copy stands in front of everything.
    pub(super) fn duplicate(&mut self) {
        let Some(mut part) = parts::get(self.instrument(), self.chosen) else {
            return;
        };
        if let Some(name) = parts::name_mut(&mut part).filter(|name| !name.is_empty()) {
            let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
            *name = self
                .instrument()
                .free_name(if stem.is_empty() { name } else { stem });
        }
        if let (Part::Body(body), Place::Body(index)) = (&mut part, self.chosen) {
            let placed = &self.layout.bodies[index];
            let z = self.layout.bounds().1.z + 4.0 + placed.centre.z - placed.low.z;
            body.position = Some(placed.centre.with_z(z).as_dvec3().into());
        }
        self.add(part);
    }

    /// What the engine found out about a body, once it has been built.
    pub(super) fn report(&self, body: usize) -> Option<BodyReport> {
        let (report, name) = (self.live.report(), &self.instrument().bodies[body].name);
        let found = report.bodies.iter().find(|body| body.name == *name);
        found.filter(|_| self.audition.is_none()).cloned()
    }

    /// The parts that can do nothing, with the reasons, once the instrument has been built.
    pub(super) fn idle(&self) -> Vec<Error> {
        let is_known =
            self.setlist.is_none() && self.audition.is_none() && !self.live.is_building();
        let mut idle = if is_known {
            self.live.report().idle.clone()
        } else {
            Vec::new()
        };
        idle.retain(|fault| parts::exists(self.instrument(), fault.place));
        idle
    }

    /// Whether a body is retuned after each edit, because it is described by its pitch.
    pub(super) fn keeps_pitch(&self, body: usize) -> bool {
        matches!(self.instrument().bodies[body].tension, Tension::Pitch(_))
    }

    /// Describes a body by another of two keys that say the same thing, such as `pitch` for
    /// `tension`, with no change to its sound.
    pub(super) fn describe_by(&mut self, body: usize, key: &str) {
        let value = self
            .report(body)
            .filter(|_| !self.live.is_building())
            .and_then(|report| match key {
                "pitch" => report.pitch,
                "tension" => Some(report.tension),
                "decay" => report.decay,
                _ => Some(report.damping),
            });
        let address = format!("{}.{key}", self.instrument().bodies[body].name);
        let Some(value) = value.and_then(|value| format!("{value:.6e}").parse().ok()) else {
            return self.notices.tell(format!(
                "`{address}` is not known yet. Try again in a moment."
            ));
        };
        let controls = |instrument: &Instrument| {
            let targets = instrument.macros.iter().map(|part| part.targets.len());
            instrument.mappings.len() + targets.sum::<usize>()
        };
        let before = controls(self.instrument());
        if self.edit(Edit::Set { address, value }) && controls(self.instrument()) < before {
            let news = "The macros and mappings that moved the old setting let go of it. \
                        Undo brings them back.";
            self.notices.tell(news);
        }
    }
}
