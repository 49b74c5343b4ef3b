//! What a network is built from: everything about it that playing does not change.

mod body;
mod cache;
mod drift;
mod firmness;
mod modes;
mod site;
mod skeleton;
mod stability;

use std::collections::HashMap;

pub(crate) use body::{BodyPlan, PATCHES};
pub(crate) use cache::MeshCache;
use cache::Solved;
pub(crate) use drift::Drift;
pub(crate) use modes::joined_pitch;
pub use modes::{Mode, modes};
pub(crate) use site::Site;
pub use skeleton::{Mass, Skeleton, Spring};
pub(crate) use stability::MOST_STIFFENING;

use crate::controls::{Controls, Knob};
use crate::mesh::floating;
use crate::parameter::name_or_number;
use crate::{Cells, Instrument, Place, Point, Senses};

pub(crate) struct Plan {
    pub(crate) rate: f64,
    pub(crate) bodies: Vec<BodyPlan>,
    pub(crate) joins: Vec<JoinPlan>,
    /// One for each of the instrument's points, in their order.
    pub(crate) sites: Vec<Site>,
    /// The body that each mic is on.
    pub(crate) mic_bodies: Vec<usize>,
    /// One for each of the tools' points: the body's stiffness there, over its springs' tension.
    pub(crate) firmness: Vec<f64>,
    /// How many groups the bodies form.
    pub(crate) groups: usize,
    pub(crate) drifts: Vec<Drift>,
    /// Steps for each sample. A voice chooses its own as it plays.
    pub(crate) substeps: usize,
}

pub(crate) struct JoinPlan {
    pub(crate) from: Site,
    pub(crate) to: Site,
    pub(crate) tension: Knob,
    /// It drives `to`, and `from` does not feel it.
    pub(crate) one_way: bool,
    /// It is how every voice drives a shared body.
    pub(crate) feeds: bool,
}

impl Plan {
    /// The plan of a checked instrument, or of one voice of it.
    pub(crate) fn new(instrument: &Instrument, controls: &Controls, cache: &mut MeshCache) -> Self {
        let solve = |body| cache.solved(body, instrument.rate);
        let solved: Vec<Solved> = instrument.bodies.iter().map(solve).collect();
        let sites = sites(instrument, &solved, controls);
        let joins = joins(instrument, &sites, controls);

        let mut joined = vec![HashMap::<usize, Vec<(Knob, f64)>>::new(); solved.len()];
        let mut ties = Vec::new();
        for join in joins.iter().filter(|join| !join.one_way) {
            let mut touched = Vec::new();
            for end in [&join.from, &join.to] {
                let cells = &solved[end.body].mesh.cells;
                cells.spread(&end.position, |cell, share| {
                    touched.push((end.body, cell));
                    let weight = 2.0 * share / f64::from(cells.get(cell).mass_scale);
                    joined[end.body]
                        .entry(cell)
                        .or_default()
                        .push((join.tension, weight));
                });
            }
            ties.extend((controls[join.tension] > 0.0).then_some(touched));
        }
        let floating = floating(&Vec::from_iter(solved.iter().map(|it| &*it.mesh)), &ties);

        let mut bodies = Vec::new();
        for ((body, solved), (floating, joined)) in instrument
            .bodies
            .iter()
            .zip(solved)
            .zip(floating.into_iter().zip(joined))
        {
            let layout = cache.layout(&solved.mesh, &floating);
            let mut planned = BodyPlan::new(body, solved, layout, floating, controls);
            planned.joined = joined.into_values().collect();
            bodies.push(planned);
        }
        let points: usize = instrument.tools.iter().map(|tool| tool.points.len()).sum();
        let (mics, tools) =
            sites[sites.len() - points - instrument.mics.len()..].split_at(instrument.mics.len());
        for (_, site) in instrument
            .mics
            .iter()
            .zip(mics)
            .filter(|it| it.0.senses == Senses::Air)
        {
            let body = &mut bodies[site.body];
            if body.open_end.is_none() {
                body.choose_patches();
            }
        }
        let firmness = tools
            .iter()
            .map(|site| firmness::firmness(&bodies[site.body], site, firmness::BUDGET / points))
            .collect();
        let mut plan = Self {
            rate: f64::from(instrument.rate),
            bodies,
            joins,
            mic_bodies: mics.iter().map(|site| site.body).collect(),
            sites,
            firmness,
            groups: 0,
            drifts: Vec::new(),
            substeps: 1,
        };
        let couplings = plan.couplings(instrument);
        plan.form_groups(&couplings);
        plan.drifts = Drift::all(&plan, &couplings);
        plan
    }

    /// The ends of each join and contact that pushes both ways. A fixed barrier has one.
    fn couplings(&self, instrument: &Instrument) -> Vec<Vec<Site>> {
        let joins = self.joins.iter().filter(|join| !join.one_way);
        let mut ends = self.sites[2 * self.joins.len()..].iter().cloned();
        let contact = |contact: &crate::Contact| {
            ends.by_ref()
                .take(1 + usize::from(contact.to.is_some()))
                .collect()
        };
        let joins = joins.map(|join| vec![join.from.clone(), join.to.clone()]);
        joins
            .chain(instrument.contacts.iter().map(contact))
            .collect()
    }

    fn form_groups(&mut self, couplings: &[Vec<Site>]) {
        // Each body points to an earlier one of its group, or to itself.
        let mut earlier = Vec::from_iter(0..self.bodies.len());
        for ends in couplings {
            let first = |mut body: usize| {
                while earlier[body] != body {
                    body = earlier[body];
                }
                body
            };
            let [a, b] = [ends[0].body, ends[ends.len() - 1].body].map(first);
            earlier[a.max(b)] = a.min(b);
        }
        for (body, earlier) in earlier.into_iter().enumerate() {
            self.bodies[body].group = if earlier == body {
                self.groups
            } else {
                self.bodies[earlier].group
            };
            self.groups += usize::from(earlier == body);
        }
    }

    /// Marks every body that motion can reach from those marked.
    pub(crate) fn spread(&self, instrument: &Instrument, marks: &mut [bool]) {
        let mut paths = vec![Vec::new(); marks.len()];
        let couplings = self.couplings(instrument);
        let both_ways = couplings
            .iter()
            .flat_map(|ends| ends.iter().zip(ends.iter().rev()));
        for (from, to) in self
            .joins
            .iter()
            .map(|join| (&join.from, &join.to))
            .chain(both_ways)
        {
            paths[from.body].push(to.body);
        }
        let mut waiting = Vec::from_iter((0..marks.len()).filter(|&body| marks[body]));
        while let Some(body) = waiting.pop() {
            waiting.extend(
                paths[body]
                    .iter()
                    .filter(|&&next| !std::mem::replace(&mut marks[next], true)),
            );
        }
    }

    pub(crate) fn cells(&self, body: usize) -> &Cells {
        &self.bodies[body].mesh.cells
    }

    /// Whether any join pulls both ways, and so moves the bodies' pitches.
    pub(crate) fn is_joined(&self) -> bool {
        self.joins.iter().any(|join| !join.one_way)
    }

    pub(crate) fn has_feeds(&self) -> bool {
        self.joins.iter().any(|join| join.feeds)
    }

    /// Seconds a step.
    pub(crate) fn step(&self, substeps: usize) -> f64 {
        1.0 / (self.rate * substeps as f64)
    }

    /// The time that a step takes, in rows of a sheet, with an allowance for each body and each point on it.
    pub(crate) fn work(&self) -> usize {
        let bodies = self
            .bodies
            .iter()
            .map(|body| body.layout.cost + 4 + body.patches.len());
        bodies.sum::<usize>() + 3 * self.sites.len()
    }
}

fn sites(instrument: &Instrument, solved: &[Solved], controls: &Controls) -> Vec<Site> {
    let names: HashMap<Place, &str> = instrument.names().into_iter().collect();
    let body_named = instrument.body_finder();
    let site = |(place, key, point): (Place, Option<&str>, &Point)| {
        let body = body_named(&point.on).expect("it is checked");
        let owner = key.is_none().then(|| names[&place]);
        Site::new(body, &solved[body].mesh.cells, &point.spot, owner, controls)
    };
    instrument.points().into_iter().map(site).collect()
}

fn joins(instrument: &Instrument, sites: &[Site], controls: &Controls) -> Vec<JoinPlan> {
    let shared = |site: &Site| instrument.has_voices() && instrument.bodies[site.body].shared;
    let join = |(index, (join, [from, to])): (usize, (&crate::Join, &[Site; 2]))| {
        let feeds = shared(from) != shared(to);
        let (from, to) = if feeds && shared(from) {
            (to, from)
        } else {
            (from, to)
        };
        JoinPlan {
            from: from.clone(),
            to: to.clone(),
            tension: controls.knob(&name_or_number(&join.name, "join", index), "tension"),
            one_way: feeds || join.one_way,
            feeds,
        }
    };
    instrument
        .joins
        .iter()
        .zip(sites.as_chunks().0)
        .enumerate()
        .map(join)
        .collect()
}
