//! `cymatic play --learn`: move a control to bind it.

use std::collections::VecDeque;
use std::str::FromStr;

use anyhow::{Context, Result, bail};
use cymatic_haptics::Controllers;
use cymatic_instruments::{InstrumentFile, library};
use cymatic_lattice::{Edit, Instrument, Mapping, Part, Place, Reads};

use crate::arguments::Loaded;

/// One thing to learn, written as `TARGET`, `TARGET:speed` or `TARGET:hold`.
#[derive(Clone)]
pub(crate) struct Lesson {
    target: String,
    goal: Goal,
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Control(Reads),
    Hold,
}

impl FromStr for Lesson {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (target, goal) = match text.rsplit_once(':') {
            Some((target, "speed")) => (target, Goal::Control(Reads::Speed)),
            Some((target, "hold")) => (target, Goal::Hold),
            _ => (text, Goal::Control(Reads::Position)),
        };
        let target = target.into();
        Ok(Self { target, goal })
    }
}

impl Lesson {
    /// Rebinds the target's last mapping, which keeps its range and curve, or adds the first.
    fn apply(&self, instrument: &mut Instrument, control: &str) -> Result<()> {
        let target = &self.target;
        let known =
            (instrument.mappings.iter()).rposition(|old| old.to.eq_ignore_ascii_case(target));
        let mut mapping = match (known, instrument.parameter(target)) {
            (Some(index), _) => instrument.mappings[index].clone(),
            (None, _) if self.goal == Goal::Hold => {
                bail!("`{target}` has no mapping to hold; learn it first")
            }
            (None, Some(parameter)) => Mapping::around(control, &parameter),
            (None, None) => Mapping::new(control, target),
        };
        match self.goal {
            Goal::Control(reads) => (mapping.from, mapping.reads) = (control.into(), reads),
            Goal::Hold => mapping.hold = Some(control.into()),
        }
        let edit = match known {
            Some(index) => Edit::Replace(Place::Mapping(index), Part::Mapping(mapping)),
            None => Edit::Add(Part::Mapping(mapping)),
        };
        (instrument.apply(edit)).or_else(|error| bail!("cannot learn `{target}`: {}", error.cause))
    }
}

/// Takes the user through lessons while the instrument plays, saving after each.
pub(crate) struct Lessons {
    file: InstrumentFile,
    /// The same instrument, with any changes that flags have made.
    sounding: Instrument,
    /// What a built-in instrument's copy is called.
    name: String,
    waiting: VecDeque<Lesson>,
    is_asking: bool,
    /// The control that was learned last, which may still be moving.
    last: Option<String>,
}

impl Lessons {
    /// Refuses at once what could never be learned.
    pub(crate) fn new(lessons: &[Lesson], loaded: &Loaded, name: &str) -> Result<Self> {
        let mut trial = loaded.file.instrument().clone();
        for lesson in lessons {
            lesson.apply(&mut trial, "stick.x")?;
        }
        Ok(Self {
            file: loaded.file.clone(),
            sounding: loaded.instrument.clone(),
            name: name.into(),
            waiting: lessons.iter().cloned().collect(),
            is_asking: false,
            last: None,
        })
    }

    /// Moves on if it can, and returns the instrument when it has changed. A failure ends the lessons.
    pub(crate) fn poll(
        &mut self,
        controllers: &Controllers,
        tell: impl Fn(&str),
    ) -> Result<Option<Instrument>> {
        self.step(controllers, tell)
            .inspect_err(|_| self.waiting.clear())
    }

    fn step(
        &mut self,
        controllers: &Controllers,
        tell: impl Fn(&str),
    ) -> Result<Option<Instrument>> {
        let Some(lesson) = self.waiting.front() else {
            return Ok(None);
        };
        if !std::mem::replace(&mut self.is_asking, true) {
            controllers.start_learning();
            tell(&match lesson.goal {
                Goal::Hold => format!("Press the button that holds `{}`.", lesson.target),
                Goal::Control(_) => format!("Move or press the control for `{}`.", lesson.target),
            });
        }
        let Some(control) = controllers.learned() else {
            return Ok(None);
        };
        if self.last.replace(control.clone()).as_ref() == Some(&control) {
            controllers.start_learning();
            return Ok(None);
        }
        let mut instrument = self.file.instrument().clone();
        lesson.apply(&mut instrument, &control)?;
        let own = || library::folder().join(format!("{}.toml", self.name));
        let path = self.file.path().map_or_else(own, Into::into);
        self.file =
            (self.file.save(&path, &instrument)).context("what was learned is not saved")?;
        tell(&format!(
            "Learned `{control}` for `{}`; saved in {}",
            lesson.target,
            path.display()
        ));

        lesson.apply(&mut self.sounding, &control)?;
        self.waiting.pop_front();
        self.is_asking = false;
        Ok(Some(self.sounding.clone()))
    }
}
