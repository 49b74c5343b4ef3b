//! What a network knows of each body, and of each group of bodies, beside its motion.

use super::watch::Watch;
use super::wobble::Wobble;
use crate::event::Console;
use crate::tuning::Material;

#[derive(Clone, Copy, Default)]
pub(super) struct BodyState {
    pub(super) material: Material,
    /// Hz of its lowest mode.
    pub(super) pitch: f64,
    /// How far `stiffen` has raised its tension, less 1.
    pub(super) stiffening: f64,
    pub(super) wobble: Wobble,
    /// Its key has been let go.
    pub(super) damped: bool,
    /// It has stopped at its stability limit.
    pub(super) held_back: bool,
    /// The channel of the note that last played it, and where that channel's controls stand.
    pub(super) channel: Option<u8>,
    pub(super) console: Console,
}

#[derive(Clone, Copy, Default)]
pub(super) struct GroupState {
    /// An edit has just taken away a tool that held it aside.
    pub(super) abandoned: bool,
    /// A group that is still costs nothing.
    pub(super) moving: bool,
    /// Something reacts to its motion in this chunk, so its bodies take their steps together.
    pub(super) coupled: bool,
    /// An exciter has pushed it in this tick.
    pub(super) pushed: bool,
    pub(super) watch: Watch,
    /// The most that any of its tensions has risen in this tick, as a ratio.
    pub(super) raised: f64,
    /// The most nepers that any of its bodies might gain in this tick, as its pitch is shaken.
    pub(super) surplus: f64,
}
