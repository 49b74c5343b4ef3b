//! What a render plays: an instrument or a setlist.

use std::collections::BTreeSet;

use cymatic_audio::Renderer;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Instrument, Report, Score, pitch};
use cymatic_live::{Document, Gig, Rack, Session, SessionOptions};

use crate::arguments::Loaded;

pub(super) enum Performer {
    Instrument(Box<Session>),
    /// With its rack, until that has started.
    Setlist(Box<Gig>, Option<Box<Rack>>),
}

impl Performer {
    /// Of a setlist, only what the score plays is built.
    pub(super) fn new(
        loaded: &Loaded,
        score: &Score,
        tuning: &Tuning,
        mut options: SessionOptions,
    ) -> anyhow::Result<Self> {
        let Some(mut lineup) = loaded.lineup.clone() else {
            let document = Document::of(loaded.instrument.clone(), loaded.folder());
            let session = Session::new(document, options).map_err(|error| loaded.explain(error))?;
            return Ok(Self::Instrument(session.into()));
        };
        lineup.suit(score);
        lineup.set_tuning(tuning.clone());
        options.source_channels = None;
        let (gig, rack) = Gig::new(lineup, &options);
        gig.wait();
        gig.notices()
            .iter()
            .for_each(|notice| note!("warning: {notice}"));
        Ok(Self::Setlist(gig.into(), Some(rack.into())))
    }

    /// One for each engine.
    pub(super) fn reports(&self) -> Vec<Report> {
        match self {
            Self::Instrument(session) => vec![Report::clone(&session.report())],
            Self::Setlist(gig, _) => gig.reports(),
        }
    }

    pub(super) fn longest_sound(&self) -> f64 {
        match self {
            Self::Instrument(session) => session.longest_sound(),
            Self::Setlist(gig, _) => gig.longest_sound(),
        }
    }

    /// Gives its sound from time 0, and the name of each stem that follows the mix in it.
    pub(super) fn start(
        &mut self,
        score: Score,
        has_stems: bool,
    ) -> anyhow::Result<(Box<dyn Renderer>, Vec<String>)> {
        Ok(match self {
            Self::Instrument(session) => {
                session.play(score);
                (Box::new(session.player()?), Vec::new())
            }
            Self::Setlist(gig, rack) => {
                gig.play(score);
                let rack = rack.take().expect("a render starts once");
                match has_stems {
                    true => (Box::new(rack.with_stems()), gig.stems()),
                    false => (rack, Vec::new()),
                }
            }
        })
    }

    pub(super) fn send(&self, event: Event) -> bool {
        match self {
            Self::Instrument(session) => session.send(event),
            Self::Setlist(gig, _) => gig.send(event),
        }
    }

    /// Says how many notes were skipped, and by what.
    pub(super) fn warn_of_skipped_notes(&self) {
        let notes = |count: u64| format!("{count} note{}", if count == 1 { "" } else { "s" });
        match self {
            Self::Instrument(session) => {
                if let count @ 1.. = session.monitor().status().skipped_notes {
                    let keys = key_names(session.instrument(), &session.report());
                    note!(
                        "warning: skipped {} out of the instrument's range ({keys})",
                        notes(count)
                    );
                }
            }
            Self::Setlist(gig, _) => {
                for (part, count) in gig.skipped_notes() {
                    note!(
                        "warning: skipped {} out of the range of `{}`",
                        notes(count),
                        part.escape_debug()
                    );
                }
            }
        }
    }
}

fn key_names(instrument: &Instrument, report: &Report) -> String {
    let range = (report.keys.as_ref()).map(|keys| [*keys.start(), *keys.end()].map(pitch::name));
    let bound = instrument.exciters.iter().filter_map(|exciter| exciter.key);
    let bound = Vec::from_iter(BTreeSet::from_iter(bound).into_iter().map(pitch::name));
    range.map_or(bound.join(", "), |ends| ends.join(" to "))
}
