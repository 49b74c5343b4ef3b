//! How a long piece of work tells how far it has come.

use cymatic_lattice::Instrument;

use crate::Error;

/// Is told how the work stands, and says whether to go on.
pub type Progress<'a> = &'a mut dyn FnMut(Update) -> bool;

/// How the work stands.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Update<'a> {
    /// From 0 to 1.
    pub done: f64,
    /// The instrument as it is so far, now and then.
    pub draft: Option<&'a Instrument>,
}

impl<'a> Update<'a> {
    /// Tells how the work stands, and fails if it is to stop.
    pub(crate) fn tell(
        progress: Progress,
        done: f64,
        draft: Option<&'a Instrument>,
    ) -> Result<(), Error> {
        progress(Self { done, draft })
            .then_some(())
            .ok_or(Error::Stopped)
    }

    /// The same for the whole, if this is about one of its equal parts.
    pub(crate) fn of_part(self, part: usize, parts: usize) -> Self {
        Self {
            done: (part as f64 + self.done) / parts as f64,
            ..self
        }
    }
}
