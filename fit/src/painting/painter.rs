//! The search for the paint, one stage at a time.

use std::f64::consts::TAU;

use cymatic_lattice::{Instrument, Layer, Skeleton};

use super::canvas::{DRAG, GAIN, INNER, TENSION};
use super::ringing::Ringing;
use super::score::{Judge, Score};
use super::smoothness::Smoothness;
use super::tangent::{SMOOTH, Tangent, Trial};
use super::{Aim, Canvas, Ears, Goal, Stage};
use crate::algebra::{dot, product};
use crate::hearing::Partial;
use crate::{Error, Progress, Update};

/// The largest logarithm of a node's mass or tension, and of its damping.
const REACH: f64 = 1.8;
const DAMPING_REACH: f64 = 6.0;
/// The most modes that are followed.
const MOST_MODES: usize = 56;

pub(crate) struct Painter {
    pub(crate) canvas: Canvas,
    pub(crate) goal: Goal,
    pub(crate) ears: Ears,
    smoothness: Smoothness,
    /// The paint is reach × tanh(wish / reach), which keeps it within bounds.
    wishes: Vec<f64>,
    reaches: Vec<f64>,
    count: usize,
}

impl Painter {
    /// Leaves out of the goal any aim for which the body has no mode. The seed roughens the first
    /// paint a little, which parts equal modes.
    pub(crate) fn new(canvas: Canvas, mut goal: Goal, ears: Ears, seed: u64) -> Self {
        let (smoothness, reaches) = (Smoothness::new(&canvas), reaches(&canvas, &goal));
        let mut random = fastrand::Rng::with_seed(seed);
        let mut noise = vec![0.0; reaches.len()];
        noise[canvas.span(Layer::Mass)].fill_with(|| 0.05 * (random.f64() - 0.5));
        let wishes = smoothness.inverse.solve(noise);

        let eigenvalue = |hz| canvas.skeleton.eigenvalue(hz);
        let most = if goal.is_whole_sound() || !goal.is_consecutive {
            MOST_MODES
        } else {
            goal.aims.len() + 2
        };
        let ringing = Ringing::new(&canvas, &wishes, eigenvalue(goal.lowest()), most);
        let (modes, top) = (ringing.modes(), eigenvalue(goal.highest()));
        let count = (modes.partition_point(|mode| mode.value < 3.3 * top))
            .max(goal.aims.len() + 8)
            .min(most);
        if !goal.is_consecutive {
            let beyond = 2.0
                * modes
                    .last()
                    .map_or(0.0, |mode| mode.value)
                    .max(eigenvalue(goal.lowest()));
            goal.aims
                .retain(|aim| eigenvalue(aim.partial.hz) < beyond || modes.len() < most);
        }
        while goal.aims.len() > modes.len().max(1) {
            let minor = goal.aims.iter().rposition(|aim| !aim.is_main);
            goal.aims.remove(minor.unwrap_or(goal.aims.len() - 1));
        }
        if !goal.is_whole_sound() {
            goal.ask_to_be_heard(&Vec::from_iter(
                (0..goal.aims.len().min(modes.len())).map(|mode| ears.level(&ringing, mode)),
            ));
        }
        Self {
            canvas,
            goal,
            ears,
            smoothness,
            wishes,
            reaches,
            count,
        }
    }

    fn paint(&self, wishes: &[f64]) -> Vec<f64> {
        let bounded = |(wish, &reach): (&f64, &f64)| {
            if reach > 0.0 {
                reach * (wish / reach).tanh()
            } else {
                0.0
            }
        };
        wishes.iter().zip(&self.reaches).map(bounded).collect()
    }

    fn judge(&self, stage: Stage) -> Judge<'_> {
        Judge::new(&self.canvas, &self.goal, &self.ears, stage, self.count)
    }

    fn score(&self, stage: Stage) -> Result<Score<'_>, Error> {
        let score = self.judge(stage).score(&self.paint(&self.wishes));
        score.ok_or_else(|| Error::Unsuitable("the body has too few modes that ring".into()))
    }

    /// How much work there is to do: the misses in pitch, and the modes that must be silenced.
    pub(crate) fn distance(&self) -> Result<f64, Error> {
        let score = self.score(Stage::ROUGH)?;
        let pitches = score.misses.iter().step_by(3).take(score.owners.len());
        let among = score.owners[score.owners.len() - 1] + 1 - score.owners.len();
        Ok(pitches.map(|miss| miss * miss).sum::<f64>() + among as f64)
    }

    /// Moves the strike and the mic to where the modes now sound best.
    pub(crate) fn place(&mut self) -> Result<(), Error> {
        self.wishes[GAIN] = 0.0;
        self.ears = Ears::best(&self.canvas, &self.goal, &self.score(Stage::ROUGH)?);
        Ok(())
    }

    /// Takes a stage's steps.
    pub(crate) fn descend(&mut self, stage: Stage, progress: Progress) -> Result<(), Error> {
        let judge = self.judge(stage);
        let trial = |wishes: Vec<f64>| {
            let score = judge.score(&self.paint(&wishes))?;
            let cost = dot(&score.misses, &score.misses) + SMOOTH * self.smoothness.cost(&wishes);
            cost.is_finite().then_some(Trial {
                wishes,
                score,
                cost,
            })
        };
        let Some(mut now) = trial(self.wishes.clone()) else {
            return Ok(());
        };
        let (mut caution, mut tangent) = (10.0, None);
        for turn in 0..stage.turns {
            Update::tell(progress, turn as f64 / stage.turns as f64, None)?;
            let slopes = tangent.get_or_insert_with(|| self.tangent(&judge, &now));
            let Some(next) = slopes
                .step(&now, caution, trial)
                .filter(|next| next.cost < now.cost)
            else {
                caution *= 4.0;
                continue;
            };
            let has_settled = next.cost > 0.995 * now.cost && caution < 10.0;
            (now, tangent, caution) = (next, None, caution / 3.0);
            if has_settled {
                break;
            }
        }
        self.wishes = now.wishes;
        Ok(())
    }

    fn tangent(&self, judge: &Judge, now: &Trial) -> Tangent {
        let bend = |(wish, &reach): (&f64, &f64)| {
            if reach > 0.0 {
                (wish / reach).cosh().powi(-2)
            } else {
                0.0
            }
        };
        let bends = Vec::from_iter(now.wishes.iter().zip(&self.reaches).map(bend));
        let slopes = judge.slopes(&now.score).into_iter();
        Tangent::new(
            slopes.map(|(place, slope)| (place, product(&slope, &bends))),
            &self.smoothness,
        )
    }

    /// Gives up the minor aims that are far from their modes, which are then to be silenced.
    pub(crate) fn prune(&mut self) -> Result<(), Error> {
        let mut expected = self.expected()?.into_iter().enumerate();
        self.goal.aims.retain(|aim| {
            expected.next().is_some_and(|(place, it)| {
                let is_near = (it.hz / aim.partial.hz).ln().abs() < 0.02
                    && (it.level() - aim.partial.level()).abs() < 1.2;
                aim.is_main || is_near || place == 0
            })
        });
        Ok(())
    }

    /// Hz of the loudest mode that is no aim's, and the dB by which it is louder than it should be.
    pub(crate) fn intruder(&self) -> Result<Option<[f64; 2]>, Error> {
        let score = self.score(Stage::FINAL)?;
        let loudest = score
            .spares()
            .map(|mode| score.modes[mode])
            .max_by(|a, b| a[2].total_cmp(&b[2]));
        Ok(loudest.map(|[value, _, level]| {
            [
                (value / 2.0).exp() / TAU,
                20.0 * (level - self.goal.floor()).exp().log10(),
            ]
        }))
    }

    /// For each aim, the partial that its mode should give.
    pub(crate) fn expected(&self) -> Result<Vec<Partial>, Error> {
        let score = self.score(Stage::FINAL)?;
        let partial = |(aim, &mode): (&Aim, &usize)| {
            let ([value, damping, level], hz) = (score.modes[mode], aim.partial.hz);
            Partial {
                hz: hz * (value.exp() / self.canvas.skeleton.eigenvalue(hz)).sqrt(),
                damping: damping.exp(),
                amplitude: (level + damping / 2.0).exp(),
            }
        };
        Ok(self
            .goal
            .aims
            .iter()
            .zip(&score.owners)
            .map(partial)
            .collect())
    }

    /// The instrument as it is now painted.
    pub(crate) fn painted(&self) -> Result<Instrument, Error> {
        self.canvas.painted(&self.paint(&self.wishes))
    }

    /// Takes up the step that the painted instrument runs at, which bends its pitches. Says whether that is news.
    pub(crate) fn follow_step(&mut self) -> Result<bool, Error> {
        let step = Skeleton::new(&self.painted()?)?.step;
        Ok(std::mem::replace(&mut self.canvas.skeleton.step, step) != step)
    }
}

/// How far each number of the paint may go. Damping and gain stay as they are if only pitches count.
fn reaches(canvas: &Canvas, goal: &Goal) -> Vec<f64> {
    let mut reaches = vec![0.0; canvas.span(Layer::Damping).end];
    reaches[canvas.span(Layer::Mass).start..canvas.span(Layer::Tension).end].fill(REACH);
    reaches[TENSION] = 10.0;
    if goal.is_whole_sound() {
        reaches[canvas.span(Layer::Damping)].fill(DAMPING_REACH);
        (reaches[DRAG], reaches[INNER], reaches[GAIN]) = (10.0, 1.0, 30.0);
    }
    reaches
}
