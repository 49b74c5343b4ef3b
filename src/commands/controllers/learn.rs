//! `cymatic play --learn`: move a control to bind it.

use std::collections::VecDeque;
use std::str::FromStr;

use anyhow::{Context, Result, bail};
use cymatic_haptics::{Controllers, Rig};
use cymatic_instruments::setlist::controls::{MORPH, is_step};
use cymatic_instruments::{InstrumentFile, library};
use cymatic_lattice::{Edit, Instrument, Mapping, Parameter, Part, Place, Reads};

use crate::arguments::Loaded;

/// One thing to learn, written as `TARGET`, `TARGET:speed` or `TARGET:hold`, with `:rig` after
/// any of them to keep it in the rig.
#[derive(Clone)]
pub(crate) struct Lesson {
    target: String,
    goal: Goal,
    is_for_rig: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Control(Reads),
    Hold,
}

impl FromStr for Lesson {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let for_rig = text.strip_suffix(":rig");
        let text = for_rig.unwrap_or(text);
        let (target, goal) = match text.rsplit_once(':') {
            Some((target, "speed")) => (target, Goal::Control(Reads::Speed)),
            Some((target, "hold")) => (target, Goal::Hold),
            _ => (text, Goal::Control(Reads::Position)),
        };
        let is_rigs = |known: &str| known.eq_ignore_ascii_case(target);
        Ok(Self {
            is_for_rig: for_rig.is_some() || Rig::targets().any(is_rigs),
            target: target.into(),
            goal,
        })
    }
}

impl Lesson {
    /// Rebinds the target's last mapping among `all`, which keeps its range and curve, or makes the
    /// first. Also returns which it was.
    fn mapping(
        &self,
        all: &[Mapping],
        instrument: &Instrument,
        control: &str,
    ) -> Result<(Option<usize>, Mapping)> {
        let target = &self.target;
        let known = (all.iter()).rposition(|old| old.to.eq_ignore_ascii_case(target));
        let mut mapping = match (known, instrument.parameter(target)) {
            (Some(index), _) => all[index].clone(),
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
        Ok((known, mapping))
    }

    /// Refuses a target for the rig that the instrument lacks, as it may well be a slip.
    fn check_for_rig(&self, instrument: &Instrument) -> Result<()> {
        let macros = instrument.macros.iter().map(|part| part.name.as_str());
        let is_target = |name: &str| name.eq_ignore_ascii_case(&self.target);
        let is_live = |known: Parameter| known.declaration.smoothing.is_some();
        if Rig::targets().any(is_target)
            || macros.chain([MORPH]).any(is_target)
            || instrument.parameter(&self.target).is_some_and(is_live)
        {
            return Ok(());
        }
        let goal = Goal::Control(Reads::Position);
        Self {
            goal,
            ..self.clone()
        }
        .apply(&mut instrument.clone(), "stick.x")
    }

    /// Whether the lesson is a step of the setlist, and a hat or stick is being pushed left or back.
    fn is_backwards(&self, controllers: &Controllers, control: &str) -> bool {
        self.is_step() && controllers.is_pushed_back(control)
    }

    fn is_step(&self) -> bool {
        is_step(&self.target) && self.goal != Goal::Hold
    }

    fn save_in_rig(
        &self,
        controllers: &Controllers,
        instrument: &Instrument,
        (control, is_backwards): &(String, bool),
    ) -> Result<()> {
        let all = controllers.rig_mappings();
        let (known, mut mapping) = self.mapping(&all, instrument, control)?;
        if self.is_step() {
            mapping.invert = *is_backwards;
        }
        if let Some(index) = known {
            controllers.replace_rig_mapping(&all[index], mapping.clone())?;
        }
        if self.goal != Goal::Hold {
            // The control gives up whatever else it did in the rig.
            controllers.add_rig_mapping(mapping)?;
        }
        Ok(())
    }

    fn apply(&self, instrument: &mut Instrument, control: &str) -> Result<()> {
        let target = &self.target;
        let (known, mapping) = self.mapping(&instrument.mappings, instrument, control)?;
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
    /// The control that was learned last, which may still be moving, and whether it went backwards.
    last: Option<(String, bool)>,
}

impl Lessons {
    /// Refuses at once what could never be learned.
    pub(crate) fn new(lessons: &[Lesson], loaded: &Loaded, name: &str) -> Result<Self> {
        let (mut trial, mut lessons) = (loaded.file.instrument().clone(), lessons.to_vec());
        if loaded.lineup.is_some() {
            // A setlist has no mappings of its own.
            trial.clone_from(&loaded.instrument);
            lessons
                .iter_mut()
                .for_each(|lesson| lesson.is_for_rig = true);
        }
        for lesson in &lessons {
            match lesson.is_for_rig {
                true => lesson.check_for_rig(&trial)?,
                false => lesson.apply(&mut trial, "stick.x")?,
            }
        }
        Ok(Self {
            file: loaded.file.clone(),
            sounding: loaded.instrument.clone(),
            name: name.into(),
            waiting: lessons.into(),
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
        let Some(lesson) = self.waiting.front().cloned() else {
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
        let gesture = (control.clone(), lesson.is_backwards(controllers, &control));
        let is_held_over = |(last, was_backwards): (String, bool)| {
            last == control && (was_backwards || !gesture.1)
        };
        if self.last.clone().is_some_and(is_held_over) {
            controllers.start_learning();
            return Ok(None);
        }
        self.last = Some(gesture.clone());
        self.waiting.pop_front();
        self.is_asking = false;
        let learned = format!("Learned `{control}` for `{}`", lesson.target);
        if lesson.is_for_rig {
            let saved = lesson.save_in_rig(controllers, &self.sounding, &gesture);
            saved.context("what was learned is not saved")?;
            tell(&format!("{learned}; saved in the rig"));
            return Ok(None);
        }
        let mut instrument = self.file.instrument().clone();
        lesson.apply(&mut instrument, &control)?;
        let own = || library::folder().join(format!("{}.toml", self.name));
        let path = self.file.path().map_or_else(own, Into::into);
        self.file =
            (self.file.save(&path, &instrument)).context("what was learned is not saved")?;
        tell(&format!("{learned}; saved in {}", path.display()));

        lesson.apply(&mut self.sounding, &control)?;
        Ok(Some(self.sounding.clone()))
    }
}
