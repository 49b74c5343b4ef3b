//! Builds a setlist's engines ahead of time, and after an edit only those that have changed.

use std::f32::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};

use cymatic_instruments::setlist::{Preset, SetlistFile};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Engine, Id, Instrument, Monitor, Options, Report, Sound};

use super::finder::left_out;
use super::lineup::{Group, Lineup, Member};
use super::rack::Message;
use super::strip::Strip;
use super::unit::{Sounder, Unit};
use super::{Shared, face};
use crate::{Error, Notice, Player, SessionOptions, Sounds, lock, threads_for};

pub(super) enum Job {
    Load(Box<Lineup>),
    /// With the tuning that notes arrive in.
    Reload(Box<(SetlistFile, Tuning)>),
    /// Dropped once the jobs before it are done.
    Wait(#[expect(dead_code, reason = "dropping it is the signal")] mpsc::Sender<()>),
}

/// What other threads can see of the presets that the rack has been sent.
#[derive(Default)]
pub(super) struct Loaded {
    pub(super) presets: Vec<LoadedPreset>,
    pub(super) problems: Vec<(usize, cymatic_files::Error)>,
    /// How many lists of strips have been sent, this one included.
    pub(super) edits: u64,
}

impl Loaded {
    pub(super) fn engines(&self) -> impl Iterator<Item = &Arc<LoadedEngine>> {
        self.presets.iter().flat_map(|preset| &preset.engines)
    }
}

pub(super) struct LoadedPreset {
    preset: Preset,
    pub(super) face: Arc<Instrument>,
    pub(super) engines: Vec<Arc<LoadedEngine>>,
    pub(super) stems: Vec<String>,
}

pub(super) struct LoadedEngine {
    pub(super) instrument: Arc<Instrument>,
    /// An engine that was once given a setting keeps it, so it is no use without that setting.
    settings: Vec<Id>,
    is_layer: bool,
    pub(super) report: Report,
    pub(super) longest_sound: f64,
    pub(super) monitor: Mutex<Monitor>,
}

impl LoadedEngine {
    fn suits(&self, member: &Member) -> bool {
        let is_set = |id: &Id| {
            member
                .settings
                .iter()
                .any(|setting| setting.parameter == *id)
        };
        *self.instrument == member.instrument
            && self.is_layer == member.layer.is_some()
            && self.settings.iter().all(is_set)
    }
}

pub(super) struct Loader {
    pub(super) shared: Arc<Shared>,
    pub(super) options: SessionOptions,
}

type Built = cymatic_files::Result<(Box<Sounder>, LoadedEngine)>;

impl Loader {
    /// Takes jobs until their sender is dropped. Of several that wait, the last is built.
    pub(super) fn run(self, jobs: &Receiver<Job>) {
        while let Ok(first) = jobs.recv() {
            let mut jobs = Vec::from_iter([first].into_iter().chain(jobs.try_iter()));
            let count = jobs.len();
            let last = jobs.iter().rposition(|job| !matches!(job, Job::Wait(_)));
            match last.map(|last| jobs.swap_remove(last)) {
                Some(Job::Load(lineup)) => self.load(*lineup),
                Some(Job::Reload(job)) => {
                    let mut lineup = Lineup::new(job.0);
                    lineup.set_tuning(job.1);
                    self.load(lineup);
                }
                _ => {}
            }
            self.shared.jobs_waiting.fetch_sub(count, Ordering::AcqRel);
        }
    }

    fn load(&self, mut lineup: Lineup) {
        let before = lock(&self.shared.loaded).clone();
        let origins = pair_presets(&before.presets, &lineup.presets);
        let kept = |(group, origin): (&Group, &Option<usize>)| {
            pair_engines(
                origin.map_or(&[], |origin| &before.presets[origin].engines),
                &group.members,
            )
        };
        let kept = Vec::from_iter(lineup.presets.iter().zip(&origins).map(kept));
        let members = lineup.presets.iter().flat_map(|group| &group.members);
        let new = members
            .zip(kept.iter().flatten())
            .filter(|(_, kept)| kept.is_none());
        let mut built = self
            .build_all(&Vec::from_iter(new.map(|(member, _)| member)))
            .into_iter();

        let (mut strips, mut engines) = (Vec::new(), Vec::new());
        for (place, (group, kept)) in lineup.presets.iter_mut().zip(kept).enumerate() {
            let (mut units, mut own, mut kept) = (Vec::new(), Vec::new(), kept.into_iter());
            group.members.retain(|member| {
                let origin = kept.next().flatten();
                let (sounder, engine) = match origins[place].zip(origin) {
                    Some((preset, index)) => (None, before.presets[preset].engines[index].clone()),
                    None => match built.next().flatten() {
                        Some(Ok((sounder, engine))) => (Some(sounder), engine.into()),
                        Some(Err(error)) => {
                            let problem = left_out(&lineup.file, place, member.index);
                            lineup.problems.push((place, problem.because(&error)));
                            return false;
                        }
                        None => return false,
                    },
                };
                units.push(Unit::new(member, sounder, origin));
                own.push(engine);
                true
            });
            strips.push(strip(group, units, origins[place], &lineup.tuning));
            engines.push(own);
        }
        if self.shared.post(Message::Strips(strips)) {
            self.show(&lineup, engines, &before);
        }
    }

    fn show(&self, lineup: &Lineup, engines: Vec<Vec<Arc<LoadedEngine>>>, before: &Loaded) {
        let presets = lineup.presets.iter().zip(engines).map(|(group, engines)| {
            let layers = group
                .members
                .iter()
                .filter_map(|member| member.layer.as_ref());
            LoadedPreset {
                preset: group.preset.clone(),
                face: face::of(group).into(),
                engines,
                stems: layers.map(|layer| lineup.stem_name(group, layer)).collect(),
            }
        });
        let mut problems = lineup.problems.clone();
        problems.sort_by_key(|(_, error)| error.line());
        let mut watcher = lock(&self.shared.watcher);
        watcher.instrument = lineup.instrument();
        for (_, problem) in &problems {
            if before
                .problems
                .iter()
                .all(|(_, old)| old.cause() != problem.cause())
            {
                watcher.tell(Notice::LeftOut(problem.clone()));
            }
        }
        *lock(&self.shared.loaded) = Arc::new(Loaded {
            presets: presets.collect(),
            problems,
            edits: before.edits + 1,
        });
    }

    /// On every core, and each instrument only once. There is none for a member that was not
    /// reached before the gig ended.
    fn build_all(&self, members: &[&Member]) -> Vec<Option<Built>> {
        let built = Vec::from_iter(members.iter().map(|_| Mutex::new(None)));
        let next = AtomicUsize::new(0);
        let work = || {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some(member) = members.get(index)
                && !self.shared.is_over.load(Ordering::Relaxed)
            {
                if !is_first_of_its_kind(members, index) {
                    continue;
                }
                let first = self.build(member).map_err(|error| in_file(member, error));
                for (other, built) in members.iter().zip(&built).filter(|it| it.0.is_like(member)) {
                    let first = first.as_ref().map_err(Clone::clone);
                    *lock(built) =
                        Some(first.map(|(engine, options)| load(engine, options, other)));
                }
            }
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| {
            (1..cores.min(members.len())).for_each(|_| _ = scope.spawn(work));
            work();
        });
        built.iter().map(|built| lock(built).take()).collect()
    }

    fn build(&self, member: &Member) -> Result<(Engine, Options), Error> {
        let mut options = engine_options(member);
        options.seed = self.options.seed;
        options.sounds = Sounds::new(member.folder()).load(&member.instrument)?;
        options.threads = match self.options.threads {
            0 => threads_for(&member.instrument, &options),
            threads => threads,
        };
        Ok((Engine::new(&member.instrument, &options)?, options))
    }
}

/// A twin of an engine, for a member to have to itself.
fn load(engine: &Engine, options: &Options, member: &Member) -> (Box<Sounder>, LoadedEngine) {
    let mut engine = engine.twin().expect("only twins are connected");
    let loaded = LoadedEngine {
        instrument: member.instrument.clone().into(),
        settings: member
            .settings
            .iter()
            .map(|setting| setting.parameter)
            .collect(),
        is_layer: member.layer.is_some(),
        report: engine.report().clone(),
        longest_sound: crate::sounds::longest(&member.instrument, options),
        monitor: engine.connect().monitor.into(),
    };
    (Sounder::new(Player::new(engine), member).into(), loaded)
}

/// Those that follow from the member alone.
fn engine_options(member: &Member) -> Options {
    let (instrument, mut options) = (&member.instrument, Options::default());
    options.notes = member.layer.is_some() && !instrument.is_effect();
    options.inputs = if instrument.takes_input() { 2 } else { 0 };
    options
}

/// Whether any member is worth several threads. Each instrument is timed once, and no file is read:
/// what a sound holds makes no odds to the load, so one cycle of a sine stands in for each.
pub(super) fn has_heavy_member(lineup: &Lineup) -> bool {
    let samples = Vec::from_iter((0..64_u8).map(|step| (TAU * f32::from(step) / 64.0).sin()));
    let cycle = Arc::new(Sound {
        channels: 1,
        samples,
    });
    let members = Vec::from_iter(lineup.members());
    (0..members.len())
        .filter(|&index| is_first_of_its_kind(&members, index))
        .any(|index| {
            let (instrument, mut options) =
                (&members[index].instrument, engine_options(members[index]));
            let files = instrument.sound_files();
            options.sounds = files
                .map(|(file, _)| (file.into(), cycle.clone()))
                .collect();
            threads_for(instrument, &options) > 1
        })
}

fn is_first_of_its_kind(members: &[&Member], index: usize) -> bool {
    !(members[..index].iter()).any(|earlier| earlier.is_like(members[index]))
}

fn in_file(member: &Member, error: Error) -> cymatic_files::Error {
    match error {
        Error::Instrument(error) => member.file.locate(&error),
        Error::File(error) => error,
        error => cymatic_files::Error::new("", error),
    }
}

fn strip(group: &Group, units: Vec<Unit>, origin: Option<usize>, arriving: &Tuning) -> Strip {
    let retuning = |own: &Tuning| {
        Box::new(std::array::from_fn(|key| {
            Some(own.pitch(key as u8)? - arriving.pitch(key as u8)?)
        }))
    };
    Strip {
        units,
        origin,
        retuning: group.tuning.as_ref().map(retuning),
        follows_programs: group.preset.follows_programs(),
        is_insert: group.preset.layers.is_empty(),
        felt: group.felt(),
        feed: 0.0,
    }
}

/// For each preset, the one that it was before an edit, a move or a change of name.
fn pair_presets(before: &[LoadedPreset], after: &[Group]) -> Vec<Option<usize>> {
    let tests: [&dyn Fn(usize, usize) -> bool; 5] = [
        &|old, new| old == new && before[old].preset == after[new].preset,
        &|old, new| before[old].preset == after[new].preset,
        &|old, new| {
            !after[new].preset.name.is_empty() && before[old].preset.name == after[new].preset.name
        },
        &|old, new| old == new,
        &|old, new| {
            pair_engines(&before[old].engines, &after[new].members)
                .iter()
                .any(Option::is_some)
        },
    ];
    pair(before.len(), after.len(), &tests)
}

fn pair_engines(before: &[Arc<LoadedEngine>], after: &[Member]) -> Vec<Option<usize>> {
    let suits = |old: usize, new: usize| before[old].suits(&after[new]);
    pair(
        before.len(),
        after.len(),
        &[&|old, new| old == new && suits(old, new), &suits],
    )
}

/// Pairs new indices with old ones by each test in turn. None is used twice.
fn pair(old: usize, new: usize, tests: &[&dyn Fn(usize, usize) -> bool]) -> Vec<Option<usize>> {
    let (mut pairs, mut free) = (vec![None; new], Vec::from_iter(0..old));
    for is_same in tests {
        for (new, pair) in pairs
            .iter_mut()
            .enumerate()
            .filter(|(_, pair)| pair.is_none())
        {
            *pair = free
                .iter()
                .position(|&old| is_same(old, new))
                .map(|index| free.remove(index));
        }
    }
    pairs
}
