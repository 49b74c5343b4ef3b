//! Keeps the voices within the time that there is, before they are rendered.
//!
//! Voices are shed first, so that the rest stay in tune. One that is shed takes a moment to fade,
//! and until then new notes wait and rising ones are held. Only a voice that is too much even by
//! itself is held for good, and never below what its key takes as written.

use super::{Context, Press, Voice, Voices, stop, zone_of};
use crate::limits;

/// What the voices may cost in a frame, in rows of a sheet.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// Above these, released notes are shed, and then held ones.
    pub(crate) released: usize,
    pub(crate) held: usize,
    /// With those that are fading out.
    pub(crate) most: usize,
    /// A voice that takes more than this is the first to be shed.
    pub(crate) in_company: usize,
    /// A key that takes more than this is not played, even by itself.
    pub(crate) one_key: usize,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Rationed {
    /// What a frame will cost, once those that are fading have gone.
    pub(crate) work: usize,
    pub(crate) shed: usize,
    /// Keys that were stopped for being too costly by themselves.
    pub(crate) refused: usize,
    /// Voices that have begun to be held below their pitch for good.
    pub(crate) limited: usize,
}

impl Voices {
    pub(crate) fn ration(&mut self, context: Context, allowance: Allowance) -> Rationed {
        let (mut rationed, mut sounding) = (Rationed::default(), 0);
        self.one_key = allowance.one_key;
        for (voice, demand) in self.voices.iter_mut().zip(&mut self.demands) {
            *demand = voice.demand(context);
            let (Some((cost, wanted)), Some(playing)) = (*demand, &voice.playing) else {
                continue;
            };
            if voice.network.is_fading() {
                continue;
            } else if cost.at(wanted.min(context.keys.substeps(playing.zone))) > allowance.one_key {
                stop(voice);
                rationed.refused += 1;
            } else {
                (rationed.work, sounding) = (rationed.work + cost.at(wanted), sounding + 1);
            }
        }
        while rationed.work > allowance.released
            && sounding > 1
            && let Some(index) = self
                .too_costly(allowance.in_company)
                .or_else(|| self.least_missed())
            && let Some((cost, wanted)) = self.demands[index]
            && (rationed.work > allowance.held
                || self.voices[index].playing.is_some_and(|it| it.released))
        {
            stop(&mut self.voices[index]);
            (rationed.work, sounding) = (rationed.work - cost.at(wanted), sounding - 1);
            rationed.shed += 1;
        }
        rationed.limited = self.grant(context, allowance, rationed.work > allowance.most);
        rationed.work = (rationed.work).min(allowance.most.max(self.work(context.keys)));
        rationed
    }

    /// The costliest voice, if it would leave no time for any other.
    fn too_costly(&self, most: usize) -> Option<usize> {
        let cost = |(index, voice): (usize, &Voice)| {
            let is_sounding = voice.playing.is_some() && !voice.network.is_fading();
            let (cost, wanted) = self.demands[index].filter(|_| is_sounding)?;
            Some((cost.at(wanted), index))
        };
        let costliest = self.voices.iter().enumerate().filter_map(cost).max();
        costliest.filter(|it| it.0 > most).map(|it| it.1)
    }

    /// Whether a key could not be played even by itself, so that it must not take another's voice.
    pub(crate) fn refuses(&self, context: Context, press: Press) -> bool {
        let cost = |zone| {
            let cost = self.voices[0].network.cost(&context.keys.get(zone)?.plan);
            Some(cost.at(context.keys.substeps(zone)))
        };
        zone_of(context, press).and_then(cost) > Some(self.one_key)
    }

    /// Shares out the time for new notes and for more substeps. Returns how many voices have begun
    /// to be limited, if the shortage `lasts`.
    fn grant(&mut self, context: Context, allowance: Allowance, lasts: bool) -> usize {
        let (mut taken, mut limited) = (self.work(context.keys), 0);
        // A voice that is held for good stops well short, so that its pitch does not follow the load.
        let aim = if lasts {
            allowance.held
        } else {
            allowance.most
        };
        for (voice, demand) in self.voices.iter_mut().zip(&mut self.demands) {
            let (Some(playing), Some((cost, wanted))) = (&mut voice.playing, *demand) else {
                continue;
            };
            let (network, least) = (&voice.network, context.keys.substeps(playing.zone));
            let now = network.substeps() * usize::from(network.is_awake());
            let others = taken - if now > 0 { cost.at(now) } else { 0 };
            let affordable = aim.saturating_sub(others + cost.at(0)) / cost.step.max(1);
            let kept = if lasts && cost.at(now) > allowance.most {
                0
            } else {
                now
            };
            let granted = match network.is_fading() {
                true => now,
                false => wanted.min(affordable.max(kept).max(least)),
            };
            playing.must_wait = !playing.sounded && others > 0 && affordable < wanted;
            if !playing.must_wait {
                taken = others + cost.at(granted.max(now));
                let is_limited = lasts && granted < wanted && !network.is_fading();
                limited += usize::from(is_limited && !playing.is_limited);
                playing.is_limited |= is_limited;
            }
            *demand = Some((cost, granted.max(1)));
        }
        // What is left lets them all rise together, so that a bend need not ask first.
        for (voice, demand) in self.voices.iter_mut().zip(&self.demands) {
            if let Some((_, granted)) = *demand {
                let spare = usize::from(!voice.network.is_fading()) * granted * aim / taken.max(1);
                (voice.network).limit_substeps(granted.max(spare).min(limits::SUBSTEPS));
            }
        }
        limited
    }

    /// Lets every voice have all that it wants again.
    pub(crate) fn end_rationing(&mut self) {
        self.one_key = usize::MAX;
        for voice in &mut self.voices {
            voice.network.limit_substeps(limits::SUBSTEPS);
            (voice.playing.iter_mut()).for_each(|playing| playing.must_wait = false);
        }
    }
}
