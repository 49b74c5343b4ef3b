//! The window: the luthiery and the Foley stage.
//!
//! It shows state and sends commands; it holds no physics. [`shell`] opens the window, [`view`]
//! draws in three dimensions, and [`theme`] and [`widgets`] give the panels their look.

pub mod history;
pub mod luthiery;
pub mod shell;
pub mod stage;
pub mod theme;
pub mod view;
pub mod widgets;
