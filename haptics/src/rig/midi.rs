//! Which MIDI inputs are opened.

/// Inputs by name. A name that is the whole of an input's stands for that input alone, and any
/// other for every input whose name contains it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MidiChoice {
    /// None for every input.
    pub(crate) only: Option<Vec<String>>,
    pub(crate) except: Vec<String>,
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
        self.only.as_deref().is_none_or(is_in) && !is_in(&self.except)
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
            self.only.get_or_insert_default().push(input.into());
        }
        for other in closed {
            self.switch(other, false, present);
        }
    }
}
