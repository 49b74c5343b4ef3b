//! Which MIDI inputs are opened.

/// The input that a sound server's MIDI arrives by, which is never taken from another program.
pub(crate) const SERVER_MIDI: &str = "JACK MIDI";

/// Inputs by name. A name that is the whole of an input's stands for that input alone, and any
/// other for every input whose name contains it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MidiChoice {
    /// None for every input that other programs could still open too.
    pub(crate) only: Option<Vec<String>>,
    pub(crate) except: Vec<String>,
    /// Whether the system locks other programs out of an open input, as Windows does.
    pub(crate) locks: bool,
}

#[allow(clippy::derivable_impls, reason = "it differs on Windows")]
impl Default for MidiChoice {
    fn default() -> Self {
        Self {
            only: None,
            except: Vec::new(),
            locks: cfg!(windows),
        }
    }
}

/// Whether a name stands for one of the inputs that are `present`.
pub(crate) fn stands_for(name: &str, input: &str, present: &[String]) -> bool {
    let (name, input) = (name.trim().to_lowercase(), input.to_lowercase());
    name == input
        || input.contains(&name) && present.iter().all(|other| other.to_lowercase() != name)
}

impl MidiChoice {
    pub(crate) fn opens(&self, input: &str, present: &[String]) -> bool {
        let is_in = |list: &[String]| list.iter().any(|name| stands_for(name, input, present));
        self.only.as_deref().is_none_or(is_in) && !is_in(&self.except) && !self.spares(input)
    }

    /// Whether an input is left for other programs because none has been named.
    pub(crate) fn spares(&self, input: &str) -> bool {
        self.locks && self.only.is_none() && input != SERVER_MIDI
    }

    /// Opens or closes one input, and leaves the others that are present as they are.
    pub(crate) fn switch(&mut self, input: &str, is_open: bool, present: &[String]) {
        if self.opens(input, present) == is_open {
            return;
        }
        if !is_open {
            return self.except.push(input.into());
        }
        let others = present.iter().filter(|other| *other != input);
        let closed = Vec::from_iter(others.filter(|other| !self.opens(other, present)));
        self.except.retain(|name| !stands_for(name, input, present));
        if !self.opens(input, present) {
            let open = present.iter().filter(|other| self.opens(other, present));
            let open = Vec::from_iter(open.cloned());
            self.only.get_or_insert(open).push(input.into());
        }
        for other in closed {
            self.switch(other, false, present);
        }
    }
}
