//! The parts of a network that sit on its bodies, and how they are made from a description.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Controls, Knob, Plan, Probe, TICK, Tap};
use crate::exciters::{
    Audio, Barrier, Bow, Cycle, Finger, Hammer, Law, Motion, Noise, Pluck, Reed, Sound, Source,
    Stiffening, Wave,
};
use crate::kernel::Grid;
use crate::parameter::link_name;
use crate::{Error, ExciterKind, Id, Instrument, KeyboardMode, Place, Waveform};

/// What plays a part.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// It goes on while the instrument runs, or while a key is held.
    Sustained,
    /// It is always there, or is fired by a trigger.
    Fixed,
    /// The player's hand.
    Hand,
}

/// How hard a part is being played.
#[derive(Clone, Copy)]
pub(crate) struct Gate {
    pub(crate) id: Id,
    pub(crate) role: Role,
    pub(crate) key: Option<u8>,
    pub(crate) target: f64,
    pub(crate) level: f64,
}

impl Gate {
    fn new(name: &str, role: Role, key: Option<u8>) -> Self {
        Self {
            id: Id::of(name),
            role,
            key,
            target: 0.0,
            level: 0.0,
        }
    }

    /// Carries on from a gate before an edit, if that was the same part's.
    pub(super) fn adopt(&mut self, old: &Self) -> bool {
        let same = (self.id, self.role) == (old.id, old.role);
        if same {
            (self.level, self.target) = (old.level, old.target);
        }
        same
    }

    pub(super) fn reset(&mut self) {
        self.target = f64::from(self.role == Role::Fixed);
        self.level = self.target;
    }
}

pub(super) struct Drive {
    pub(super) gate: Gate,
    pub(super) probe: Probe,
    pub(super) source: Source,
    pub(super) forces: [f32; TICK],
}

pub(super) struct Solver {
    pub(super) gate: Gate,
    pub(super) from: Probe,
    /// What it pushes against, if not the ground.
    pub(super) to: Option<Probe>,
    pub(super) law: Law,
    pub(super) motion: Motion,
    /// What it has applied in this step.
    pub(super) force: f64,
}

pub(super) struct Spring {
    pub(super) ends: [Probe; 2],
    pub(super) knob: Knob,
    pub(super) one_way: bool,
    /// N/m.
    pub(super) tension: f32,
    /// The force per metre a step that comes from damping inside it.
    pub(super) friction: f32,
    pub(super) force: f32,
}

impl Solver {
    #[inline(always)]
    pub(super) fn relative(&self, read: impl Fn(&Probe) -> f32) -> f64 {
        f64::from(read(&self.from)) - self.to.as_ref().map_or(0.0, |to| f64::from(read(to)))
    }

    /// Solves its law against the motion so far, and returns how much its force changed.
    #[inline(always)]
    pub(super) fn solve(&mut self, grids: &mut [Grid], frame: usize, steps_a_second: f64) -> f64 {
        self.motion.after =
            self.relative(|probe| probe.velocity(grids)) - self.force * self.motion.compliance;
        let change = self.law.force(&self.motion, frame, steps_a_second) - self.force;
        if change != 0.0 {
            self.force += change;
            self.from.push(grids, change as f32);
            self.to.iter().for_each(|to| to.push(grids, -change as f32));
        }
        change.abs()
    }
}

/// The sounds that exciters name, made ready to play.
#[derive(Clone, Default)]
pub(crate) struct Sounds {
    files: HashMap<String, Arc<Sound>>,
    cycles: HashMap<String, Arc<Cycle>>,
}

impl Sounds {
    pub(crate) fn add(&mut self, file: &str, sound: Arc<Sound>) {
        if self
            .files
            .insert(file.into(), sound.clone())
            .is_some_and(|old| !Arc::ptr_eq(&old, &sound))
        {
            self.cycles.remove(file);
        }
    }

    /// Forgets the files that the instrument does not name.
    pub(crate) fn keep_for(&mut self, instrument: &Instrument) {
        let is_named = |file: &str| instrument.sound_files().any(|(name, _)| name == file);
        self.files.retain(|file, _| is_named(file));
        self.cycles.retain(|file, _| is_named(file));
    }

    /// Fails unless every file that the instrument names is here.
    pub(crate) fn prepare(&mut self, instrument: &Instrument) -> Result<(), Error> {
        for (index, exciter) in instrument.exciters.iter().enumerate() {
            let fail = |cause| Error::new(instrument, Place::Exciter(index), cause).at("file");
            let Some((file, is_cycle)) = exciter.kind.file() else {
                continue;
            };
            let sound = self
                .files
                .get(file)
                .ok_or_else(|| fail(format!("the sound `{file}` has not been loaded")))?;
            if is_cycle && !(3..=Cycle::LONGEST).contains(&sound.frames()) {
                return Err(fail(format!(
                    "`{file}` has {} frames; one cycle must have from 3 to {}",
                    sound.frames(),
                    Cycle::LONGEST
                )));
            }
            if is_cycle && !self.cycles.contains_key(file) {
                self.cycles
                    .insert(file.into(), Arc::new(Cycle::of_sound(sound)));
            }
        }
        Ok(())
    }

    fn cycle(&self, shape: &Waveform) -> Arc<Cycle> {
        match shape {
            Waveform::File(file) => self.cycles[file].clone(),
            built_in => Cycle::built_in(built_in).expect("only a file is not built in"),
        }
    }
}

/// Everything on a network's bodies. The player's hand is the last drive and the last solver.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) springs: Vec<Spring>,
    pub(super) drives: Vec<Drive>,
    pub(super) solvers: Vec<Solver>,
    pub(super) taps: Vec<Tap>,
}

impl Parts {
    /// `buses` names the stage's buses: its mics, and its joins to shared bodies.
    pub(super) fn new(
        instrument: &Instrument,
        plan: &Plan,
        controls: &Controls,
        sounds: &Sounds,
        buses: &[Id],
    ) -> Self {
        let mut parts = Self::default();
        // Sites come in the order of `Instrument::points`, and are taken in that order here.
        let mut sites = 0..;
        let mut next = || Probe::new(plan, sites.next());
        let bus = |name: &str| {
            buses
                .iter()
                .position(|&bus| bus == Id::of(name))
                .expect("the stage has every bus")
        };

        for (index, (join, planned)) in instrument.joins.iter().zip(&plan.joins).enumerate() {
            let name = link_name(&join.name, "join", index);
            let mut ends = [next(), next()];
            if ends[0].body != planned.from.body {
                ends.reverse();
            }
            let [from, to] = ends.each_ref().map(|end| Probe::new(plan, end.site));
            let gate = Gate::new(&name, Role::Fixed, None);
            if planned.one_way {
                parts.drive(gate, to, Source::Feed(bus(&name), planned.tension));
            } else {
                parts.solver(
                    gate,
                    from,
                    Some(to),
                    Law::Stiffening(Stiffening::new([
                        planned.tension,
                        controls.knob(&name, "stiffen"),
                    ])),
                );
            }
            parts.springs.push(Spring {
                ends,
                knob: planned.tension,
                one_way: planned.one_way,
                tension: 0.0,
                friction: 0.0,
                force: 0.0,
            });
        }
        for (index, contact) in instrument.contacts.iter().enumerate() {
            let name = link_name(&contact.name, "contact", index);
            let law = Law::Barrier(Barrier::new(
                ["gap", "hardness"].map(|key| controls.knob(&name, key)),
            ));
            parts.solver(
                Gate::new(&name, Role::Fixed, None),
                next(),
                contact.to.as_ref().map(|_| next()),
                law,
            );
        }
        for finger in &instrument.fingers {
            let law = Law::Finger(Finger::new(controls.knob(&finger.name, "press")));
            parts.solver(
                Gate::new(&finger.name, Role::Fixed, None),
                next(),
                None,
                law,
            );
        }

        let mode = instrument.keyboard.as_ref().map(|keyboard| keyboard.mode);
        for exciter in &instrument.exciters {
            let (probe, knob) = (next(), |key| controls.knob(&exciter.name, key));
            let key = exciter.key.filter(|_| mode == Some(KeyboardMode::Keys));
            let in_voice = mode.is_some_and(|mode| mode != KeyboardMode::Keys)
                && !instrument.bodies[probe.body].shared;
            let always =
                matches!(exciter.kind, ExciterKind::Audio { .. }) && key.is_none() && !in_voice;
            let gate = Gate::new(
                &exciter.name,
                if always || exciter.kind.is_triggered() {
                    Role::Fixed
                } else {
                    Role::Sustained
                },
                key,
            );
            match &exciter.kind {
                ExciterKind::Pluck { .. } => parts.drive(
                    gate,
                    probe,
                    Source::Pluck(Pluck::new(Some(["force", "duration"].map(knob)))),
                ),
                ExciterKind::Wave { shape, .. } => parts.drive(
                    gate,
                    probe,
                    Source::Wave(Wave::new(
                        ["force", "frequency"].map(knob),
                        sounds.cycle(shape),
                    )),
                ),
                ExciterKind::Noise { .. } => {
                    parts.drive(gate, probe, Source::Noise(Noise::new(knob("force"))))
                }
                ExciterKind::Audio { channel, file, .. } => {
                    let sound = file.as_ref().map(|file| sounds.files[file].clone());
                    parts.drive(
                        gate,
                        probe,
                        Source::Audio(Audio::new(knob("force"), *channel, sound)),
                    );
                }
                ExciterKind::Hammer { .. } => parts.solver(
                    gate,
                    probe,
                    None,
                    Law::Hammer(Hammer::new(["mass", "speed", "hardness"].map(knob))),
                ),
                ExciterKind::Bow { .. } => parts.solver(
                    gate,
                    probe,
                    None,
                    Law::Bow(Bow::new(Some(["force", "velocity"].map(knob)))),
                ),
                ExciterKind::Reed { .. } => {
                    parts.solver(gate, probe, None, Law::Reed(Reed::new(knob("pressure"))))
                }
            }
        }
        for mic in &instrument.mics {
            parts.taps.push(Tap::new(
                Id::of(&mic.name),
                bus(&mic.name),
                next(),
                mic.senses,
            ));
        }
        if !plan.bodies.is_empty() {
            parts.drive(
                Gate::new("#touch", Role::Hand, None),
                Probe::new(plan, None),
                Source::Pluck(Pluck::new(None)),
            );
            parts.solver(
                Gate::new("#stroke", Role::Hand, None),
                Probe::new(plan, None),
                None,
                Law::Bow(Bow::new(None)),
            );
        }
        parts
    }

    fn drive(&mut self, gate: Gate, probe: Probe, source: Source) {
        self.drives.push(Drive {
            gate,
            probe,
            source,
            forces: [0.0; TICK],
        });
    }

    fn solver(&mut self, gate: Gate, from: Probe, to: Option<Probe>, law: Law) {
        self.solvers.push(Solver {
            gate,
            from,
            to,
            law,
            motion: Motion::default(),
            force: 0.0,
        });
    }

    /// Whether any two solvers share a cell. Among very many, it is not worth finding out.
    pub(super) fn solvers_meet(&self) -> bool {
        let solvers = self
            .solvers
            .iter()
            .filter(|solver| !matches!(solver.law, Law::Stiffening(_)) || solver.law.is_active());
        let probes = solvers.enumerate().flat_map(|(index, it)| {
            [Some(&it.from), it.to.as_ref()]
                .into_iter()
                .flatten()
                .map(move |probe| (index, probe))
        });
        probes.clone().count() > 64
            || probes
                .clone()
                .any(|(a, one)| probes.clone().any(|(b, other)| a < b && one.meets(other)))
    }

    pub(super) fn probes(&mut self) -> impl Iterator<Item = &mut Probe> {
        let springs = self.springs.iter_mut().flat_map(|spring| &mut spring.ends);
        let solvers = self
            .solvers
            .iter_mut()
            .flat_map(|solver| [Some(&mut solver.from), solver.to.as_mut()]);
        let drives = self.drives.iter_mut().map(|drive| &mut drive.probe);
        springs
            .chain(solvers.flatten())
            .chain(drives)
            .chain(self.taps.iter_mut().map(|tap| &mut tap.probe))
    }

    /// Each gate, with the body that its part is on.
    pub(super) fn gates(&mut self) -> impl Iterator<Item = (&mut Gate, usize)> {
        let drives = self
            .drives
            .iter_mut()
            .map(|drive| (&mut drive.gate, drive.probe.body));
        drives.chain(
            self.solvers
                .iter_mut()
                .map(|solver| (&mut solver.gate, solver.from.body)),
        )
    }
}
