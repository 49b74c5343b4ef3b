//! Files as people save them.

mod names;
mod saving;
mod text;
mod toml;
